#include "engine/measure.hpp"

#include "balfem/analysis/approximation.hpp"
#include "balfem/certify/error_enclosure.hpp"
#include "engine/parallel.hpp"

namespace balfem::cli {
namespace {

template <class Real>
class Measurer {
 public:
  explicit Measurer(const Job& job)
      : job_(job),
        subject_(*job.subject),
        model_(subject_.model<Real>()),
        mesh_(make_mesh(model_, job.choice)) {}

  Quantities run() {
    switch (job_.group) {
      case Group::errors:
        put_norms("", errors(solution(), exact()), job_.choice.form);
        break;
      case Group::maxima:
        measure_maxima();
        break;
      case Group::best:
        measure_best();
        break;
      case Group::close:
      case Group::tilde:
        measure_tilde();
        break;
      case Group::sizes:
        put_norms("size_", norms(exact()), Form::balanced);
        break;
      case Group::layers:
        measure_layers();
        break;
      case Group::interpolation:
        measure_interpolation();
        break;
      case Group::load:
        measure_load();
        break;
    }
    return std::move(quantities_);
  }

  void describe(Measurement& result) {
    result.resolution = to_mpfr(mesh_.resolution());
    result.elements = mesh_.size();
    if (job_.group != Group::errors) return;
    result.against =
        subject_.describe_exact(subject_.formula<Real>(Part::whole).has_value(), digits());
    if (job_.certify) {
      result.certified =
          certified_json(enclose_errors(to_spline(solution()), subject_.reference(digits())),
                         job_.choice.form, job_.scalar.printed_digits());
    }
  }

 private:
  [[nodiscard]] int digits() const { return reference_digits(job_.scalar); }
  const ExactSolution<Real>& exact() { return subject_.exact<Real>(digits()); }
  const Solution<Real>& solution() {
    return solution_ ? *solution_ : solution_.emplace(solve(model_, mesh_, job_.choice));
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

  void measure_maxima() {
    const MaximumErrors<Real> maxima = maximum_errors(solution(), exact());
    put("umax", maxima.u);
    put("unodal", maxima.u_nodal);
    if (job_.choice.form == Form::standard) return;
    put("vmax", maxima.v);
    put("vnodal", maxima.v_nodal);
  }

  void measure_best() {
    using std::sqrt;
    const Norms<Real> best = errors(best_approximation(exact(), mesh_, job_.choice.p), exact());
    put("best", job_.choice.form == Form::balanced
                    ? best.balanced
                    : Real(sqrt(best.u * best.u + best.u2 * best.u2)));
  }

  void measure_tilde() {
    const auto& regular = subject_.formula<Real>(Part::regular);
    if (!regular) return;
    const Solution<Real> tilde = layer_interpolant(exact(), *regular, mesh_, job_.choice.p);
    if (job_.group == Group::close) return put("close", distance(tilde, solution()).balanced);
    put_norms("fine_", errors(tilde, exact(), Region::fine), Form::balanced);
    put_norms("coarse_", errors(tilde, exact(), Region::coarse), Form::balanced);
  }

  void measure_layers() {
    using std::sqrt;
    const auto& layers = subject_.formula<Real>(Part::layers);
    if (!layers) return;
    const Norms<Real> size = norms(*layers);
    put("layers_energy", sqrt(model_.eps() * size.u2 * size.u2 + 4 * size.u * size.u));
    put("layers_balanced", size.balanced);
  }

  /// The errors of I u and its derivatives, and what is left of (u - I u)'' in the polynomials of
  /// degree p - 2, which the lemma's definition makes zero.
  void measure_interpolation() {
    using std::sqrt;
    const Solution<Real> spline = interpolant(exact(), mesh_, job_.choice.p);
    detail::Legendre<Real> legendre;
    Real unit = 1;
    Real moments = 0;
    for (std::size_t order = 0; order < 3; ++order, unit /= model_.eps()) {
      detail::Projector<Real> projector(exact().data()[0][order]);
      Real square = 0;
      for (std::size_t e = 0; e < mesh_.size(); ++e) {
        const Element<Real> element = mesh_.element(e);
        std::vector<Real> series = spline.data().series(e, 0);
        for (std::size_t k = 0; k < order; ++k) {
          series = detail::legendre_derivative(series);
          for (Real& term : series) term *= 2 * model_.eps() / element.length;
        }
        square += detail::square_distance(projector, legendre, element, series);
        if (order < 2) continue;
        detail::subtract(series, projector.project(element, series.size()));
        moments += legendre.square_integral(series) * element.length / 2;
      }
      put("interpolation" + std::to_string(order), sqrt(square) * unit);
      if (order == 2) put("interpolation_moments", sqrt(moments) * unit);
    }
  }

  /// The share of f, in L2, that polynomials of degree p on the mesh miss.
  void measure_load() {
    using std::sqrt;
    detail::Projector<Real> projector(model_.data().f);
    detail::Legendre<Real> legendre;
    Real missed = 0;
    Real whole = 0;
    for (std::size_t e = 0; e < mesh_.size(); ++e) {
      const Element<Real> element = mesh_.element(e);
      const std::vector<Real> series =
          projector.project(element, static_cast<std::size_t>(job_.choice.p) + 1);
      missed += detail::square_distance(projector, legendre, element, series);
      whole += legendre.square_integral(series) * element.length / 2;
    }
    put("unresolved", missed > 0 ? Real(sqrt(missed / (whole + missed))) : missed);
  }

  const Job& job_;
  Subject& subject_;
  const Model<Real>& model_;
  Mesh<Real> mesh_;
  std::optional<Solution<Real>> solution_;
  Quantities quantities_;
};

Quantities run_in(const ScalarChoice& scalar, const Job& job) {
  return with_scalar(
      scalar, [&]<class Real>(std::type_identity<Real>) { return Measurer<Real>(job).run(); });
}

/// The quantities in double, unless they are so small, or eps is, that double has no chance.
std::optional<Quantities> well_above_round_off_in_double(const Job& job) {
  try {
    Quantities quantities = run_in(ScalarChoice::binary64(), job);
    if (std::ranges::all_of(quantities, [](const auto& quantity) {
          return quantity.second > 1e-14 && detail::is_finite(quantity.second);
        }))
      return quantities;
  } catch (const InputError&) {
    return std::nullopt;
  }
  return std::nullopt;
}

Json quantities_json(const Quantities& quantities) {
  Json json = Json::object();
  for (const auto& [name, value] : quantities) json[name] = to_hex(value);
  return json;
}

Quantities quantities_from(const Json& json) {
  Quantities quantities;
  for (const auto& item : json.items()) quantities[item.key()] = from_hex(item.value());
  return quantities;
}

}  // namespace

const std::map<Group, std::vector<std::string>>& quantity_names() {
  static const std::map<Group, std::vector<std::string>> names = {
      {Group::errors, {"u", "u2", "v", "v2", "balanced"}},
      {Group::maxima, {"umax", "vmax", "unodal", "vnodal"}},
      {Group::best, {"best"}},
      {Group::close, {"close"}},
      {Group::tilde,
       {"fine_u", "fine_u2", "fine_v", "fine_v2", "coarse_u", "coarse_u2", "coarse_v",
        "coarse_v2"}},
      {Group::sizes, {"size_u", "size_u2", "size_v", "size_v2"}},
      {Group::layers, {"layers_energy", "layers_balanced"}},
      {Group::interpolation,
       {"interpolation0", "interpolation1", "interpolation2", "interpolation_moments"}},
      {Group::load, {"unresolved"}}};
  return names;
}

double Job::cost() const {
  return static_cast<double>(choice.N + 200) * choice.p * (scalar.digits + 20);
}

void Job::check() const {
  const bool cheap =
      choice.N <= 4096 || choice.mesh == MeshKind::shishkin || choice.mesh == MeshKind::uniform;
  with_scalar(scalar, [&]<class Real>(std::type_identity<Real>) {
    const Model<Real>& model = subject->model<Real>();
    if (cheap) (void)make_mesh(model, choice);
  });
  (void)choice.lambda_at(subject->problem.eps);
}

Mpfr relative_difference(const Mpfr& value, const Mpfr& check) {
  return value == check ? Mpfr(0) : abs(value - check) / std::max(abs(value), abs(check));
}

Mpfr Measurement::round_off() const {
  Mpfr largest = 0;
  for (const auto& [name, value] : values)
    detail::raise_to(largest, relative_difference(value, checks.at(name)));
  return largest;
}

Measurement measure(const Job& job) {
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
  if (against_double && result.round_off() > pollution_limit())
    result.checks = run_in(job.scalar.higher(), job);
  for (const auto& [name, value] : result.values) {
    if (!detail::is_finite(value))
      throw InputError("the error " + name + " overflows in " + job.scalar.description() +
                       " precision; raise it");
  }
  return result;
}

Json certified_json(const Norms<Ball>& norms, Form form, long digits) {
  const auto bounds = [&](const Ball& norm) { return size_bounds(norm, digits); };
  const bool pair = form == Form::balanced;
  return {{"u", bounds(norms.u)},
          {"u2", bounds(norms.u2)},
          {"v", pair ? bounds(norms.v) : Json()},
          {"v2", pair ? bounds(norms.v2) : Json()},
          {"balanced", bounds(norms.balanced)}};
}

Json to_json(const Measurement& measurement) {
  return {{"values", quantities_json(measurement.values)},
          {"checks", quantities_json(measurement.checks)},
          {"resolution", to_hex(measurement.resolution)},
          {"elements", measurement.elements},
          {"against", measurement.against},
          {"certified", measurement.certified}};
}

Measurement measurement_from_json(const Json& json) {
  return {quantities_from(json.at("values")),
          quantities_from(json.at("checks")),
          from_hex(json.at("resolution")),
          json.at("elements"),
          json.at("against"),
          json.at("certified")};
}

}  // namespace balfem::cli
