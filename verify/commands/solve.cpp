#include "balfem/solver/solve.hpp"

#include "balfem/certify/error_enclosure.hpp"
#include "commands/shared.hpp"
#include "engine/curve.hpp"
#include "engine/measure.hpp"
#include "io/text.hpp"

namespace balfem::cli {
namespace {

constexpr int table_digits = 10;
constexpr std::size_t max_doubled_size = std::size_t{1} << 17;

class SolveCommand {
 public:
  explicit SolveCommand(const Setup& setup)
      : setup_(setup),
        scalar_(setup.scalars.front()),
        digits_(scalar_.printed_digits()),
        subject_(single_problem(setup)),
        points_(points_of(setup, subject_, digits_)),
        plot_(output_path(setup, "plot")),
        surveyed_(plot_ || subject_.structure) {}

  Outcome run() {
    const Options& options = setup_.options;
    const bool scheme = std::ranges::any_of(
        std::array{"p", "lambda", "sigma", "mesh", "mesh-function", "layers", "form"},
        [&](const char* name) { return options.has(name); });
    if (options.has("N") || options.has("nodes")) {
      solve_discrete(setup_.sizes({1}).front());
    } else if (scheme) {
      double_until_settled();
    } else {
      solve_automatically();
    }
    const auto guard = Precision::from_bits(bits_for_digits(digits_ + 10));
    write_points();
    if (options.has("certify")) certify();
    if (surveyed_) survey();
    return std::move(outcome_);
  }

 private:
  void solve_discrete(std::size_t n) {
    const Discretisation choice = setup_.discretisation(subject_, setup_.schemes().front(), n);
    with_scalar(scalar_, [&]<class Real>(std::type_identity<Real>) {
      const Solution<Real> solution = solve(subject_.model<Real>(), choice);
      curve_.at = [solution, bits = Precision::bits()](const Expression& x) {
        const auto guard = Precision::from_bits(bits);
        const Fields<Real> values = solution.at(x);
        if (!detail::is_finite<Real>(values.u + values.du + values.v + values.dv))
          throw InputError("the solution overflows in this precision; raise it");
        return detail::to_balls(values);
      };
      if (surveyed_)
        curve_.landmarks =
            landmarks_of(solution.mesh(), static_cast<std::size_t>(std::min(choice.p, 8)));
      if (setup_.options.has("certify")) spline_ = to_spline(solution);
      outcome_.json = parameters_json(subject_, choice, digits_);
      outcome_.json["elements"] = solution.mesh().size();
    });
    method_ = fmt::format("The discrete solution in {}: {}, N = {}, {}.", scalar_.description(),
                          setup_.describe(choice), n, parameters_text(subject_, choice));
  }

  /// The digits, relative to the fields' maxima, in which the curve and the reference agree at the
  /// points.
  [[nodiscard]] int agreement(const Reference& exact) const {
    long bits = bits_for_digits(digits_);
    for (const Point& point : points_) {
      const Fields<Ball> ours = curve_.at(point.x);
      const Fields<Ball> theirs = exact.at(point.x);
      for (const Field field : all_fields) {
        if (!detail::is_zero(exact.maximum()[field]))
          bits = std::min(
              bits, detail::bits_below_one((ours[field] - theirs[field]) / exact.maximum()[field]));
      }
    }
    return static_cast<int>(digits_for_bits(bits + 1));
  }

  /// The user has chosen the scheme, and leaves only N open.
  void double_until_settled() {
    const Reference& exact = subject_.reference(reference_digits(scalar_));
    const int wanted = std::min(table_digits + 1, scalar_.digits - 2);
    std::pair<int, std::size_t> best = {-1, 0};
    for (std::size_t n = 16;
         n <= max_doubled_size && best.first < wanted && (n <= 8 * best.second || n <= 1024);
         n *= 2) {
      solve_discrete(n);
      if (const int agreed = agreement(exact); agreed > best.first) best = {agreed, n};
    }
    if (outcome_.json["N"] != best.second) solve_discrete(best.second);
    outcome_.json["digits"] = best.first;
    shown_digits_ = std::clamp(best.first - 1, 1, table_digits);
    remark(fmt::format(
               "N was doubled until the values were right to {} digits of each field's maximum.",
               best.first),
           best.first < wanted);
  }

  void solve_automatically() {
    // Away from the layers v' is smaller than in them by eps^3.
    const long spread =
        3 * digits_for_bits(detail::bits_below_one(subject_.problem.eps.enclose()) + 1);
    const int wanted =
        static_cast<int>(std::min<long>(digits_ + 3 + std::min(spread, 60L), limits::max_digits));
    const Reference exact = prove_reference(setup_, subject_.problem, wanted);
    proved_ = exact;
    curve_.at = [exact](const Expression& x) { return exact.at(x); };
    const Spline& spline = exact.spline();
    if (surveyed_)
      curve_.landmarks = landmarks_of(to_solution(subject_.model<Mpfr>(), spline).mesh(),
                                      static_cast<std::size_t>(std::min(spline.degree, 40)));
    outcome_.json = {{"eps", parameters_json(subject_, {}, digits_)["eps"]},
                     {"N", spline.runs.size()},
                     {"p", spline.degree},
                     {"elements", spline.runs.size()},
                     {"digits", std::clamp(exact.digits(), 0, digits_)}};
    method_ = fmt::format(
        "On an automatic mesh of {} elements of degree {}. Every digit shown is proved; 0 is a "
        "value too small to have one.",
        spline.runs.size(), spline.degree);
    if (exact.digits() >= digits_) return;
    // A field that is zero has no digits, yet the solution is as good as asked.
    const Ball size = exact.maximum().u + exact.maximum().v;
    remark(fmt::format("Only {} digits of the fields' maxima are proved: {}.",
                       std::max(exact.digits(), 0), exact.shortfall()),
           !(ldexp(exact.norm_bounds().balanced, bits_for_digits(digits_)) <= size));
  }

  void remark(const std::string& text, bool short_of_goal) {
    notes_.push_back(text);
    if (!short_of_goal) return;
    outcome_.remarks.push_back(text);
    outcome_.status = some_undecided;
  }

  [[nodiscard]] Cell cell_of(const Ball& value) const {
    if (!proved_) return Cell::real(value.mid(), shown_digits_, digits_);
    const std::string full = certain_decimal(value, digits_);
    return full.find("+/-") != std::string::npos
               ? Cell::number("0")
               : Cell::number(certain_decimal(value, shown_digits_), full);
  }

  void write_points() {
    const std::vector<std::string> names = quantity_columns(subject_);
    Table all{"", {"x"}};
    all.columns.insert(all.columns.end(), names.begin(),
                       names.end() - (subject_.structure ? 4 : 0));
    outcome_.json["points"] = Json::array();
    for (const Point& point : points_) {
      const std::vector<Ball> values = quantities_at(subject_, point.x, curve_.at(point.x));
      Json& json = outcome_.json["points"].emplace_back(Json{{"x", point.cell.full}});
      std::vector<Cell>& row = all.rows.emplace_back(1, point.cell);
      for (std::size_t i = 0; i < names.size(); ++i) {
        row.push_back(cell_of(values[i]));
        json[names[i]] = row.back().full;
      }
      row.resize(all.columns.size());
    }
    Table shown{heading(subject_) + ". " + method_, all.columns, all.rows, notes_};
    shown.columns.resize(1 + shown_columns(subject_));
    for (auto& row : shown.rows) row.resize(shown.columns.size());
    outcome_.tables.push_back(std::move(shown));
    outcome_.csv = std::move(all);
  }

  void certify() {
    const Reference& exact = proved_ ? *proved_ : subject_.reference(reference_digits(scalar_));
    const Json norms = certified_json(enclose_errors(proved_ ? exact.spline() : spline_, exact),
                                      setup_.form, digits_);
    outcome_.json["certified"] = norms;
    Table table{"Proved bounds on the true error, round-off included:",
                {"norm", "at least", "at most"}};
    for (const auto& norm : norms.items()) {
      if (!norm.value().is_null())
        table.rows.push_back(
            {norm.key(), bound_cell(norm.value(), false), bound_cell(norm.value(), true)});
    }
    for (std::size_t i = 0; i < points_.size(); ++i) {
      const Fields<Ball> ours = curve_.at(points_[i].x);
      const Fields<Ball> theirs = exact.at(points_[i].x);
      for (const Field field : all_fields) {
        const Ball printed = Expression(cell_of(ours[field]).full).enclose();
        outcome_.json["points"][i]["error"][name_of(field)] =
            size_bounds(printed - theirs[field], digits_);
      }
    }
    outcome_.remarks.push_back(fmt::format("The balanced error is proved to be from {} to {}.",
                                           table.rows.back()[1].shown, table.rows.back()[2].shown));
    outcome_.tables.push_back(std::move(table));
  }

  void survey() {
    const Survey sampled(subject_, curve_);
    if (plot_) outcome_.files.emplace_back(*plot_, sampled.plot());
    if (!subject_.structure) return;
    Table table{"Extremes, found by sampling and refinement:",
                {"quantity", "min", "at x", "max", "at x"}};
    for (std::size_t i = 0; i < subject_.structure->responses.size(); ++i) {
      const std::string name = quantity_columns(subject_)[i];
      std::vector<Cell>& row = table.rows.emplace_back(1, name);
      for (const Extreme& extreme : sampled.extremes(i)) {
        const Cell value = cell_of(extreme.value);
        outcome_.json["extremes"][name][row.size() == 1 ? "min" : "max"] = {
            {"value", value.full}, {"x", to_decimal(extreme.x, digits_)}};
        row.insert(row.end(),
                   {value, Cell::number(extreme.x < ldexp(Mpfr(1), -90) ? "0" : extreme.x.str(7))});
      }
    }
    outcome_.tables.push_back(std::move(table));
  }

  const Setup& setup_;
  ScalarChoice scalar_;
  int digits_;
  Subject subject_;
  std::vector<Point> points_;
  std::optional<std::string> plot_;
  bool surveyed_;
  int shown_digits_ = table_digits;
  Curve curve_;
  Spline spline_;
  std::optional<Reference> proved_;
  std::string method_;
  std::vector<std::string> notes_;
  Outcome outcome_;
};

}  // namespace

Outcome run_solve(const Setup& setup) {
  setup.require_single({"N", "p", "lambda", "sigma", "precision"});
  return SolveCommand(setup).run();
}

}  // namespace balfem::cli
