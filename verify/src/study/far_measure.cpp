#include "far_measure.hpp"

namespace balfem {
namespace {

Mpfr balanced_of(const PairSizes& sizes, Form form) {
  const Mpfr of_u = hypot(sizes.u, sizes.u2);
  return form == Form::standard ? of_u : hypot(of_u, hypot(sizes.v, sizes.v2));
}

void put_norms(NamedValues& values, const std::string& prefix, const PairSizes& sizes) {
  values.insert({{prefix + "u", sizes.u},
                 {prefix + "u2", sizes.u2},
                 {prefix + "v", sizes.v},
                 {prefix + "v2", sizes.v2}});
}

}  // namespace

std::optional<Measured> far_measure_of(ErrorGroup group) {
  static const std::map<ErrorGroup, Measured> measures = {
      {ErrorGroup::norms, Measured::error},
      {ErrorGroup::slopes, Measured::error},
      {ErrorGroup::maxima, Measured::maxima},
      {ErrorGroup::best, Measured::best},
      {ErrorGroup::tilde, Measured::tilde},
      {ErrorGroup::close, Measured::close},
      {ErrorGroup::sizes, Measured::solution},
      {ErrorGroup::layers, Measured::layers},
      {ErrorGroup::interpolation, Measured::interpolation}};
  return measures.contains(group) ? std::optional(measures.at(group)) : std::nullopt;
}

NamedValues named_errors(const FarErrors& errors, MeshPart part, ErrorGroup group, Form form,
                         const Mpfr& eps) {
  const PairSizes& sizes = errors[part];
  const PairSizes& whole = errors[MeshPart::whole];
  NamedValues values;
  switch (group) {
    case ErrorGroup::norms:
      put_norms(values, "", sizes);
      values["balanced"] = balanced_of(sizes, form);
      break;
    case ErrorGroup::slopes:
      values = {{"u1", sizes.u1}, {"v1", sizes.v1}};
      break;
    case ErrorGroup::maxima:
      values = {{"umax", sizes.u_max},
                {"vmax", sizes.v_max},
                {"unodal", sizes.u_nodal},
                {"vnodal", sizes.v_nodal}};
      break;
    case ErrorGroup::best:
      return {{"best", balanced_of(sizes, form)}};
    case ErrorGroup::close:
      return {{"close", balanced_of(sizes, form)}};
    case ErrorGroup::tilde:
      put_norms(values, "fine_", errors[MeshPart::fine]);
      put_norms(values, "coarse_", errors[MeshPart::coarse]);
      break;
    case ErrorGroup::sizes:
      put_norms(values, "size_", whole);
      break;
    case ErrorGroup::layers:
      return {{"layers_energy", energy_norm(eps, whole.u, whole.u2)},
              {"layers_balanced", balanced_of(whole, Form::balanced)}};
    case ErrorGroup::interpolation:
      return {{"interpolation0", sizes.u},
              {"interpolation1", sizes.u1 / sqrt(eps)},
              {"interpolation2", sizes.u2 / (eps * sqrt(eps))}};
    default:
      break;
  }
  if (form == Form::standard)
    std::erase_if(values, [](const auto& value) { return value.first.starts_with('v'); });
  return values;
}

bool has_local_order(const std::string& name) {
  static const std::vector<std::string> names = {"u",  "u1",       "u2",   "v",    "v1",
                                                 "v2", "balanced", "best", "umax", "vmax"};
  return std::ranges::count(names, name) > 0;
}

FarErrors upper_orders(const FarErrors& local, const FarMeshFacts& mesh, const Mpfr& eps,
                       const Mpfr& lambda) {
  const PairSizes& best = local[MeshPart::whole];
  const PairSizes& coarse = local[MeshPart::coarse];
  const Mpfr root = sqrt(eps);
  const Mpfr of_lambda = abs(lambda - 4) * std::min<Mpfr>(coarse.u2, coarse.u / root);
  // An end condition that no element can follow spoils more than the best polynomials show.
  const Mpfr of_ends = mesh.resolves_anchors ? Mpfr(0) : balanced_of(best, Form::balanced);
  const Mpfr close = best.u + best.v + of_lambda + of_ends;
  // A layer's tail enters the first coarse element with its value, and with a share of its slope.
  const Mpfr tail = root * local[MeshPart::edge].v_max;
  const Mpfr step = std::max<Mpfr>(1, 1 / (eps * to_mpfr(mesh.elements)));
  const Mpfr swing = tail * (1 + step / (1 + eps * pow(step, 3)));
  FarErrors upper = local;
  upper[MeshPart::whole] = {
      .u = best.u + root * (best.v + of_lambda + swing * sqrt(step)) + of_ends,
      .u1 = best.u1 + close + swing / sqrt(step),
      .u2 = best.u2 + close,
      .v = close,
      .v1 = best.v1 + close,
      .v2 = best.v2 + close,
      .u_max = best.u_max + root * (best.v_max + of_lambda) + swing + of_ends,
      .v_max = best.v_max + best.u_max + of_lambda + of_ends / root,
      .u_nodal = 0,
      .v_nodal = 0};
  return upper;
}

void check_far(const Job& job) {
  const auto refuse = [&](const std::string& cause) {
    throw LimitError("N = " + size_text(job.N) + " is beyond the " +
                         std::to_string(limits::max_elements) + " elements of a stored mesh, and " +
                         cause,
                     "N");
  };
  if (job.certify) refuse("the errors there are not proved");
  if (job.discretisation.solver == Solver::lu) refuse("the sparse LU needs one");
  if (const std::string obstacle = job.cache->far_obstacle(job.discretisation.form);
      !obstacle.empty())
    refuse(obstacle);
  const FarModel& model = job.cache->far_model();
  if (!model.obstacle(job.discretisation.mesh).empty() && has_inner_feature(job.cache->problem))
    refuse("the data have a layer or a singularity that is no breakpoint");
  (void)far_mesh(model, job.discretisation, job.N);
  (void)job.discretisation.lambda_at(job.cache->problem.eps);
}

Measurement measure_far(const Job& job) {
  constexpr long guard_bits = 32;
  constexpr int max_raises = 4;
  const long wanted = bits_for_digits(job.scalar.printed_digits());
  const auto guard = Precision::from_bits(wanted + guard_bits);
  const Discretisation& choice = job.discretisation;
  const FarMeshFacts mesh = far_mesh(job.cache->far_model(), choice, job.N);
  Measurement result{.resolution = mesh.resolution, .elements = mesh.elements};
  const auto named = [&](const FarErrors& errors) {
    return named_errors(errors, MeshPart::whole, job.group, choice.form,
                        job.cache->problem.eps.value<Mpfr>());
  };
  if (!job.cache->far_model().obstacle(choice.mesh).empty()) {
    result.values = result.checks = named(local_errors(job.cache->far_model(), choice, job.N));
    result.against = "the solution's derivatives on sampled elements";
    result.is_order_only = true;
    return result;
  }
  const auto errors_with = [&](long bits) {
    const auto wider = Precision::from_bits(bits);
    return named(
        far_errors(job.cache->far_model(), choice, job.N, far_measure_of(job.group).value()));
  };
  result.against = job.cache->far_model().has_closed_form() ? job.cache->describe_exact(true, 0)
                                                            : "the solution's Taylor series";
  result.checks = errors_with(wanted + guard_bits);
  for (int raise = 1; raise <= max_raises; ++raise) {
    result.values =
        std::exchange(result.checks, errors_with(wanted + (guard_bits << (2 * raise - 1))));
    if (result.round_off() < ldexp(Mpfr(1), static_cast<int>(-wanted))) break;
  }
  return result;
}

}  // namespace balfem
