// The search for a mesh, degree and precision whose solution can be proved to the digits asked for.
#include "balfem/solver/solve.hpp"
#include "hp_mesh.hpp"
#include "reference_data.hpp"

namespace balfem {
namespace {

using detail::exponent_of;
using detail::ReferenceData;

/// The limit on the work, in multiplications of short numbers.
constexpr double work_limit = 2e10;
constexpr int max_rounds = 40;

/// The model with its lengths, end data and jumps at the thread's Precision, since on a short
/// element their rounding is divided by a power of its length. That of f, a and c is not, so they
/// are kept.
Model<Mpfr> sharpened(const Model<Mpfr>& model, const Problem& problem) {
  auto data = std::make_shared<detail::ModelData<Mpfr>>(problem);
  if (data->layout.pieces.size() != model.data().lengths.size())
    throw InputError(
        "two breakpoints are too close to tell whether they are one; write both alike");
  detail::round_numbers(*data);
  static_cast<detail::ModelFunctions<Mpfr>&>(*data) = model.data();
  return Model<Mpfr>(std::move(data));
}

class Search {
 public:
  Search(const Problem& problem, const ReferenceOptions& options, const detail::Layout& rough)
      : problem_(problem),
        options_(options),
        constant_(rough.has_constant_coefficients()),
        eps_bits_(std::abs(exponent_of(rough.eps))),
        scales_(detail::scales_of(rough)),
        work_left_(work_limit * options.effort) {}

  /// Returns the reason for stopping short, or nothing on success; `best` holds what was proved.
  std::string run(int digits) {
    // The bound integrates over a domain 1 / eps layers long.
    long bits = bits_for_digits(digits) + eps_bits_ / 2 + 14;
    const long most_bits = 2 * bits + 4 * eps_bits_ + 200;
    while (true) {
      const long tried = bits;
      std::string reason = refine(digits, bits);
      if (bits == tried) return reason;
      if (tried == most_bits) {
        return best->digits < 0
                   ? "a field cannot be told from zero, so it has no digits relative to its maximum"
                   : "more working digits did not bring the residual down";
      }
      bits = std::min(bits, most_bits);
    }
  }

  /// The working precision for a result of so many bits.
  [[nodiscard]] Precision precision_for(long bits) const {
    return Precision::from_bits(bits + 24 + std::max(0L, scales_.steepness - 12));
  }

  /// Lowers the work left to a share of the limit.
  void allow(double share) { work_left_ = std::max(work_limit * options_.effort * share, 2e7); }

  std::shared_ptr<ReferenceData> best;

 private:
  void tell(const std::string& step) const {
    if (options_.progress) options_.progress(step);
  }

  [[nodiscard]] int degree_for(long bits) const {
    const long digits = digits_for_bits(bits);
    return static_cast<int>(constant_ ? std::min<long>(digits * 4 / 5 + 8, limits::max_degree)
                                      : std::min(digits * 3 / 5 + 8, 240L));
  }

  [[nodiscard]] double work_per_element(int degree, long bits) const {
    const double p = degree;
    const double multiplication = 1 + std::pow(static_cast<double>(bits) / 500, 1.7);
    return (constant_ ? 600 * p + 2 * p * p : 3 * p * p * p + 80 * p * p) * multiplication + 20000;
  }

  /// The largest eta that gives the digits, judging by a solution; zero if a field looks like zero.
  static Ball goal(const ReferenceData& data, int digits) {
    Ball least = detail::magnitude(data.eta);
    for (const Field field : all_fields) {
      if (detail::is_zero(data.radius[field])) continue;
      least = detail::smaller(
          least, detail::mignitude(ldexp(data.eta * data.sampled[field] / data.radius[field],
                                         -bits_for_digits(digits) - 4)));
    }
    return least;
  }

  static std::vector<bool> mark(const ReferenceData& data, const Ball& goal) {
    const Ball& worst = *std::max_element(data.indicators.begin(), data.indicators.end());
    const Ball share =
        detail::magnitude(goal * goal / (2 * static_cast<long>(data.indicators.size())));
    const Ball threshold = detail::smaller(detail::larger(share, ldexp(worst, -40)), worst);
    std::vector<bool> marked;
    for (const Ball& indicator : data.indicators) marked.push_back(indicator >= threshold);
    return marked;
  }

  std::shared_ptr<ReferenceData> attempt(const Model<Mpfr>& model, const Mesh<Mpfr>& mesh,
                                         int degree) {
    const auto guard = Precision::from_bits(
        Precision::bits() +
        2 * detail::bits_of_refinement(model.data().layout, detail::runs_of(mesh)));
    const std::string size = std::to_string(mesh.size()) + " elements of degree " +
                             std::to_string(degree) + " in " +
                             std::to_string(digits_for_bits(Precision::bits())) + " digits";
    tell("solving on " + size);
    const Model<Mpfr> sharp = sharpened(model, problem_);
    detail::MeshData<Mpfr> same{sharp.data().lengths};
    for (const detail::Zone<Mpfr>& zone : mesh.data().zones) same.extend(zone.end);
    Spline spline = to_spline(solve(sharp, Mesh<Mpfr>(std::move(same)), {.p = degree}));
    tell("bounding the residuals on " + size);
    auto data = std::make_shared<ReferenceData>(sharp.data().layout, std::move(spline));
    if (!best || data->eta < best->eta || data->digits > best->digits) best = data;
    return data;
  }

  /// Works at `bits` bits relative to the solution's size, and raises them if they prove too few.
  std::string refine(int digits, long& bits) {
    const int degree = degree_for(bits);
    const double each = work_per_element(degree, bits);
    const auto affordable = [&] {
      return static_cast<std::size_t>(std::clamp(work_left_ / each, 0.0, 1e6));
    };
    std::string too_much = "more digits need more work than the limit allows";
    if (affordable() < 2) return too_much;
    const auto guard = precision_for(bits);
    tell("approximating the data");
    const Model<Mpfr> model(problem_);
    tell("choosing a mesh");
    std::optional<Mesh<Mpfr>> mesh = detail::hp_mesh(model, degree, bits, affordable());
    Ball best_eta;
    std::size_t size_then = 0;
    for (int round = 0; round < max_rounds; ++round) {
      if (!mesh || mesh->size() > affordable()) return too_much;
      work_left_ -= each * static_cast<double>(mesh->size());
      const auto data = attempt(model, *mesh, degree);
      if (data->digits >= digits) return {};
      const Ball wanted = goal(*data, digits);
      const Ball size =
          detail::larger(data->sampled.u, detail::mignitude(data->sampled.v / data->units.v));
      const long needed =
          std::max(exponent_of(size), scales_.load) - exponent_of(wanted) + eps_bits_ / 2;
      if (needed > bits + 12) {
        bits = needed + 8;
        return {};
      }
      // A residual that cutting elements does not lower comes from the accuracy of the data, or has
      // spread from something far narrower than its element. More bits cure both.
      if (round == 0 || 2 * data->eta < best_eta)
        std::tie(best_eta, size_then) = std::pair(data->eta, mesh->size());
      const bool small = data->eta < ldexp(size, -bits / 2) || data->eta < ldexp(wanted, 16);
      if (mesh->size() > (small ? 1 : 4) * size_then) {
        bits += 24;
        return {};
      }
      mesh = detail::cut_marked(*mesh, mark(*data, wanted));
    }
    return "refining the mesh " + std::to_string(max_rounds) +
           " times did not bring the residual down";
  }

  const Problem& problem_;
  const ReferenceOptions& options_;
  bool constant_;
  long eps_bits_;
  detail::DataScales scales_;
  double work_left_;
};

}  // namespace

Reference reference(const Problem& problem, int digits, const ReferenceOptions& options) {
  if (digits < 1 || digits > limits::max_digits) {
    throw InputError("the digits must be from 1 to " + std::to_string(limits::max_digits) +
                     ", not " + std::to_string(digits));
  }
  if (!(options.effort > 0)) throw InputError("the effort must be positive");
  Search search(problem, options, detail::Layout(problem, 64));
  const std::string reason = search.run(digits);
  for (int fewer = digits / 2; !search.best && fewer > 0; fewer /= 2) {
    search.allow(0.02);
    search.run(fewer);
  }
  if (!search.best) {
    // Any conforming pair has a bound, however poor.
    const auto guard = search.precision_for(40);
    search.best = std::make_shared<ReferenceData>(
        Reference(problem, to_spline(solve<Mpfr>(problem, {.N = 16})), 10).data());
  }
  if (search.best->digits < digits) search.best->shortfall = reason;
  return Reference(search.best);
}

}  // namespace balfem
