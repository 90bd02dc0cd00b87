#include "measure.hpp"

#include "balfem/certify/error_enclosure.hpp"
#include "balfem/fem/approximation.hpp"
#include "far_measure.hpp"
#include "parallel.hpp"

namespace balfem {
namespace {

template <class Real>
class Measurer {
 public:
  explicit Measurer(const Job& job)
      : job_(job),
        cache_(*job.cache),
        model_(cache_.model<Real>()),
        mesh_(make_mesh(model_, job.discretisation)) {}

  NamedValues run() {
    switch (job_.group) {
      case ErrorGroup::norms:
        put_norms("", errors(solution(), exact()), job_.discretisation.form);
        break;
      case ErrorGroup::slopes:
        measure_slopes();
        break;
      case ErrorGroup::maxima:
        measure_maxima();
        break;
      case ErrorGroup::best:
        measure_best();
        break;
      case ErrorGroup::close:
      case ErrorGroup::tilde:
        measure_tilde();
        break;
      case ErrorGroup::sizes:
        put_norms("size_", norms(exact()), Form::balanced);
        break;
      case ErrorGroup::layers:
        measure_layers();
        break;
      case ErrorGroup::interpolation:
      case ErrorGroup::moments:
        measure_interpolation();
        break;
      case ErrorGroup::load:
        put("unresolved", unresolved_load(model_, mesh_, job_.discretisation.p));
        break;
    }
    return std::move(quantities_);
  }

  void describe(Measurement& result) {
    result.resolution = to_mpfr(mesh_.resolution());
    result.elements = mesh_.size();
    if (job_.group != ErrorGroup::norms) return;
    result.against =
        cache_.describe_exact(cache_.formula<Real>(SolutionPart::whole).has_value(), digits());
    if (job_.certify) {
      result.certified =
          norm_bounds(enclose_errors(to_spline(solution()), cache_.reference(digits())),
                      job_.discretisation.form);
    }
  }

 private:
  [[nodiscard]] int digits() const { return reference_digits(job_.scalar); }
  const ExactSolution<Real>& exact() { return cache_.exact<Real>(digits()); }
  const Solution<Real>& solution() {
    return solution_ ? *solution_ : solution_.emplace(solve(model_, mesh_, job_.discretisation));
  }
  void put(const std::string& name, const Real& value) { quantities_[name] = to_mpfr(value); }

  void put_norms(const std::string& prefix, const Norms<Real>& norms, Form form) {
    put(prefix + "u", norms.u);
    put(prefix + "u2", norms.u2);
    put(prefix + "balanced", norms.balanced);
    if (form == Form::standard) return;
    put(prefix + "v", norms.v);
    put(prefix + "v2", norms.v2);
  }

  void measure_slopes() {
    const std::array<Real, 2> errors = slope_errors(solution(), exact());
    put("u1", errors[0]);
    if (job_.discretisation.form != Form::standard) put("v1", errors[1]);
  }

  void measure_maxima() {
    const MaximumErrors<Real> maxima = maximum_errors(solution(), exact());
    put("umax", maxima.u);
    put("unodal", maxima.u_nodal);
    if (job_.discretisation.form == Form::standard) return;
    put("vmax", maxima.v);
    put("vnodal", maxima.v_nodal);
  }

  void measure_best() {
    using std::sqrt;
    const Norms<Real> best =
        errors(best_approximation(exact(), mesh_, job_.discretisation.p), exact());
    put("best", job_.discretisation.form != Form::standard
                    ? best.balanced
                    : Real(sqrt(best.u * best.u + best.u2 * best.u2)));
  }

  void measure_tilde() {
    const auto& regular = cache_.formula<Real>(SolutionPart::regular);
    if (!regular) return;
    const int p = job_.discretisation.p;
    // The paper leaves out the mesh that has become uniform: there the interpolant serves, and
    // every element counts as fine.
    const bool is_thin = mesh_.has_thin_layers();
    const Solution<Real> tilde =
        is_thin ? layer_interpolant(exact(), *regular, mesh_, p) : interpolant(exact(), mesh_, p);
    if (job_.group == ErrorGroup::close) return put("close", distance(tilde, solution()).balanced);
    put_norms("fine_", errors(tilde, exact(), is_thin ? Region::fine : Region::all),
              Form::balanced);
    put_norms("coarse_", is_thin ? errors(tilde, exact(), Region::coarse) : Norms<Real>{},
              Form::balanced);
  }

  void measure_layers() {
    const auto& layers = cache_.formula<Real>(SolutionPart::layers);
    if (!layers) return;
    const Norms<Real> size = norms(*layers);
    quantities_["layers_energy"] =
        energy_norm(to_mpfr(model_.eps()), to_mpfr(size.u), to_mpfr(size.u2));
    put("layers_balanced", size.balanced);
  }

  void measure_interpolation() {
    const InterpolationErrors<Real> errors =
        interpolation_errors(exact(), mesh_, job_.discretisation.p);
    if (job_.group == ErrorGroup::moments) return put("interpolation_moments", errors.moments);
    for (std::size_t order = 0; order < errors.derivatives.size(); ++order)
      put("interpolation" + std::to_string(order), errors.derivatives[order]);
  }

  const Job& job_;
  ProblemCache& cache_;
  const Model<Real>& model_;
  Mesh<Real> mesh_;
  std::optional<Solution<Real>> solution_;
  NamedValues quantities_;
};

NamedValues run_in(const ScalarChoice& scalar, const Job& job) {
  return with_scalar(
      scalar, [&]<class Real>(std::type_identity<Real>) { return Measurer<Real>(job).run(); });
}

/// The quantities in double, unless double cannot hold the problem, or they are so far below the
/// solution that it has no chance.
std::optional<NamedValues> well_above_round_off_in_double(const Job& job) {
  try {
    constexpr double least_share = 1e-14;
    const NamedValues quantities = run_in(ScalarChoice::binary64(), job);
    const Mpfr least = least_share * job.cache->rough_model().solution_size();
    const auto is_clear = [&](const auto& quantity) {
      return quantity.second > least && isfinite(quantity.second);
    };
    if (std::ranges::all_of(quantities, is_clear)) return quantities;
  } catch (const InputError&) {
    return std::nullopt;
  }
  return std::nullopt;
}

}  // namespace

const std::vector<std::string>& norm_names() { return error_names().at(ErrorGroup::norms); }

const std::map<ErrorGroup, std::vector<std::string>>& error_names() {
  static const std::map<ErrorGroup, std::vector<std::string>> names = {
      {ErrorGroup::norms, {"u", "u2", "v", "v2", "balanced"}},
      {ErrorGroup::slopes, {"u1", "v1"}},
      {ErrorGroup::maxima, {"umax", "vmax", "unodal", "vnodal"}},
      {ErrorGroup::best, {"best"}},
      {ErrorGroup::close, {"close"}},
      {ErrorGroup::tilde,
       {"fine_u", "fine_u2", "fine_v", "fine_v2", "coarse_u", "coarse_u2", "coarse_v",
        "coarse_v2"}},
      {ErrorGroup::sizes, {"size_u", "size_u2", "size_v", "size_v2"}},
      {ErrorGroup::layers, {"layers_energy", "layers_balanced"}},
      {ErrorGroup::interpolation, {"interpolation0", "interpolation1", "interpolation2"}},
      {ErrorGroup::moments, {"interpolation_moments"}},
      {ErrorGroup::load, {"unresolved"}}};
  return names;
}

double Job::cost() const {
  // Preparing a row costs as much as so many elements, and a short number as one of so many digits.
  constexpr std::size_t fixed_elements = 200;
  constexpr int fixed_digits = 20;
  // A level of the far method costs as much as so many.
  constexpr std::size_t elements_per_level = 100;
  const std::size_t elements =
      is_far() ? elements_per_level * static_cast<std::size_t>(bit_length(N)) : discretisation.N;
  return static_cast<double>(elements + fixed_elements) * discretisation.p *
         (scalar.digits + fixed_digits);
}

void Job::check() const {
  if (is_far()) return check_far(*this);
  // A graded mesh takes as long to build as to solve on.
  constexpr std::size_t cheap_size = 4096;
  const bool cheap = discretisation.N <= cheap_size || discretisation.mesh == MeshKind::shishkin ||
                     discretisation.mesh == MeshKind::uniform;
  with_scalar(scalar, [&]<class Real>(std::type_identity<Real>) {
    const Model<Real>& model = cache->model<Real>();
    check_memory(model, discretisation);
    if (cheap) (void)make_mesh(model, discretisation);
  });
  (void)discretisation.lambda_at(cache->problem.eps);
}

Mpfr relative_difference(const Mpfr& value, const Mpfr& check) {
  return value == check ? Mpfr(0) : abs(value - check) / std::max(abs(value), abs(check));
}

Mpfr Measurement::round_off() const {
  Mpfr largest = 0;
  for (const auto& [name, value] : values) {
    const Mpfr difference = relative_difference(value, checks.at(name));
    largest = isfinite(difference) ? std::max(largest, difference) : Mpfr(1);
  }
  return largest;
}

bool Measurement::polluted() const { return round_off() > pollution_limit(); }

Mpfr energy_norm(const Mpfr& eps, const Mpfr& u, const Mpfr& u2) {
  return sqrt(eps * u2 * u2 + 4 * u * u);
}

Measurement measure(const Job& job, const RunControl& control) {
  if (job.is_far()) return measure_far(job);
  // The one long step comes first, where it can be stopped.
  const bool has_formula = with_scalar(job.scalar, [&]<class Real>(std::type_identity<Real>) {
    return job.cache->formula<Real>(SolutionPart::whole).has_value();
  });
  if (job.certify || (!has_formula && job.group == ErrorGroup::norms))
    (void)job.cache->reference(reference_digits(job.scalar), control);
  Measurement result;
  // Round-off is far below the limit if even a run in double, which costs little, agrees that well.
  bool against_double = false;
  for_each_index(2, [&](std::size_t run) {
    if (run == 1) {
      with_scalar(job.scalar, [&]<class Real>(std::type_identity<Real>) {
        Measurer<Real> measurer(job);
        result.values = measurer.run();
        measurer.describe(result);
      });
      return;
    }
    const auto cheap = job.scalar.digits >= ScalarChoice{}.digits
                           ? well_above_round_off_in_double(job)
                           : std::nullopt;
    against_double = cheap.has_value();
    result.checks = cheap ? *cheap : run_in(job.scalar.higher(), job);
  });
  if (against_double && result.polluted()) result.checks = run_in(job.scalar.higher(), job);
  for (const auto& [name, value] : result.values) {
    if (!isfinite(value))
      throw LimitError("the error " + name + " overflows in " + job.scalar.description() +
                       " precision; raise it");
  }
  return result;
}

std::map<std::string, Interval> norm_bounds(const Norms<Ball>& norms, Form form) {
  const auto bounds = [](const Ball& norm) {
    return Interval{abs(norm) > 0 ? abs(norm).lower() : Mpfr(0), abs(norm).upper()};
  };
  std::map<std::string, Interval> result = {
      {"u", bounds(norms.u)}, {"u2", bounds(norms.u2)}, {"balanced", bounds(norms.balanced)}};
  if (form != Form::standard) result.insert({{"v", bounds(norms.v)}, {"v2", bounds(norms.v2)}});
  return result;
}

}  // namespace balfem
