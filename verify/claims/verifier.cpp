#include "claims/verifier.hpp"

#include "balfem/certify/constants.hpp"
#include "balfem/mesh/make_mesh.hpp"
#include "engine/parallel.hpp"
#include "io/text.hpp"

namespace balfem::cli {

std::string Setting::describe() const {
  return fmt::format("{}, eps = {}, N = {}, p = {}{}{}", family, subject->eps_text, choice.N,
                     choice.p, scheme.lambda ? ", lambda = " + *scheme.lambda : "",
                     scheme.sigma ? ", sigma = " + *scheme.sigma : "");
}

std::string Setting::key() const {
  return fmt::format("{} {} {} {}", subject->source.describe(), describe(),
                     static_cast<int>(choice.mesh), static_cast<int>(choice.form));
}

const detail::Layout& Setting::layout() const {
  const auto guard = Precision::from_bits(64);
  return subject->model<Mpfr>().data().layout;
}

bool Setting::has_thin_layers() const {
  const auto guard = Precision::from_bits(64);
  const Mesh<Mpfr> mesh = make_mesh(subject->model<Mpfr>(), choice);
  return !mesh.data().layers.empty() &&
         std::ranges::all_of(mesh.data().layers, [&](const detail::LayerRegion& layer) {
           const Mpfr step =
               mesh.element(layer.side % 2 == 0 ? layer.first : layer.first + layer.count - 1)
                   .length;
           return step * choice.N < mesh.data().lengths[layer.side / 2] * 0.999;
         });
}

Verifier::Verifier(const Setup& options)
    : setup(options),
      scalar(options.scalars.front()),
      thorough(options.options.has("thorough")),
      control(options.options.has("controls")) {
  std::vector<std::string> defaults = {"1", "exp(-2)", "exp(-5)", "exp(-8)", "exp(-10)"};
  if (thorough) defaults.insert(defaults.end(), {"1e-8", "1e-16", "1e-30"});
  if (setup.source.has_load() || !setup.source.rings.empty()) {
    families_.push_back(
        {setup.source.has("example") ? lower(setup.source.values.at("example").text) : "given",
         setup.source,
         {}});
  } else {
    for (const char* name : {"one-layer", "two-layer"})
      families_.push_back({name, setup.source.with("example", name), {}});
  }
  for (Family& family : families_) {
    for (const ProblemSource& source : setup.each_eps(family.source, defaults))
      family.members.push_back(subject(source));
    std::ranges::stable_sort(family.members, std::greater(), [](const auto& member) {
      return member->problem.eps.enclose().mid();
    });
  }
  for (const Setting& each : settings({16})) Job{each.subject, each.choice, scalar}.check();
}

std::vector<Scheme> Verifier::schemes(const std::vector<Optional>& default_lambdas) const {
  return setup.schemes(thorough ? std::vector{3, 4, 5, 6, 7, 8} : std::vector{3, 4, 5},
                       default_lambdas);
}

std::vector<std::size_t> Verifier::sizes() const {
  std::vector<std::size_t> sizes =
      setup.sizes(thorough ? std::vector<std::size_t>{32, 64, 128, 256, 512}
                           : std::vector<std::size_t>{16, 32, 64, 128, 256});
  std::ranges::sort(sizes);
  return sizes;
}

Setting Verifier::setting(const Family& family, const std::shared_ptr<Subject>& subject,
                          const Scheme& scheme, std::size_t n) const {
  return {family.name, subject, scheme, setup.discretisation(*subject, scheme, n)};
}

std::vector<Setting> Verifier::settings(const std::vector<std::size_t>& default_sizes) const {
  std::vector<Setting> result;
  for (const Family& family : families_) {
    for (const Scheme& scheme : schemes()) {
      for (const auto& member : family.members) {
        for (const std::size_t n : setup.sizes(default_sizes))
          result.push_back(setting(family, member, scheme, n));
      }
    }
  }
  return result;
}

std::vector<Setting> Verifier::proof_settings() const {
  return settings(thorough ? std::vector<std::size_t>{8, 32} : std::vector<std::size_t>{16});
}

std::shared_ptr<Subject> Verifier::subject(const ProblemSource& source) {
  return subjects_.get(source.describe(), [&] { return std::make_shared<Subject>(source); });
}

std::vector<std::shared_ptr<Subject>> Verifier::probes(const Family& family,
                                                       const Subject& smallest) {
  const long zeros = digits_for_bits(detail::bits_below_one(smallest.problem.eps.enclose()) + 1);
  std::vector<std::shared_ptr<Subject>> result;
  for (const long more : {5, 10}) {
    if (zeros + more <= limits::max_eps_exponent)
      result.push_back(subject(family.source.with("eps", fmt::format("1e-{}", zeros + more))));
  }
  return result;
}

void Verifier::in_parallel(std::size_t count, const std::function<void(std::size_t)>& work) const {
  Progress progress(setup.console, stage, count);
  // Neighbours wait for the same preparations, so the indices are taken in two interleaved halves.
  for_each_index(count, [&](std::size_t i) {
    work(i % 2 == 0 ? count - 1 - i / 2 : count / 2 - 1 - i / 2);
    progress.advance();
  });
}

const Measurement& Verifier::measurement(const Setting& setting, Group group) {
  return measurements_.get({setting.key(), group}, [&] {
    return measure({setting.subject, setting.choice, scalar, group});
  });
}

const Ball& Verifier::best_constant(const Setting& setting, bool continuity, int digits) {
  return constants_.get({setting.key(), continuity, digits}, [&] {
    return (continuity ? continuity_constant : coercivity_constant)(setting.subject->problem,
                                                                    setting.choice, digits);
  });
}

}  // namespace balfem::cli
