#include "balfem/verify/formats/text.hpp"
#include "extremes_table.hpp"
#include "phrases.hpp"
#include "reactions_table.hpp"

namespace balfem::formats {
namespace {

class SolutionWriter {
 public:
  SolutionWriter(const StatedProblem& problem, const SolutionValues& values,
                 const ScalarChoice& scalar)
      : problem_(problem),
        values_(values),
        names_(problem.quantity_names()),
        digits_(scalar.printed_digits()) {
    if (values.reference) {
      describe_reference(*values.reference);
    } else {
      describe_scheme(scalar);
    }
  }

  Document write(const std::vector<StatedPoint>& points) {
    write_points(points);
    if (values_.certificate) write_certificate(*values_.certificate);
    if (!values_.extremes.empty()) write_extremes();
    write_reactions();
    if (!vague_.empty()) {
      remark(fmt::format("A value of {} is not known to the stated accuracy; JSON has its bounds.",
                         fmt::join(vague_, ", ")));
    }
    document_.tables.front().notes = notes_;
    return std::move(document_);
  }

 private:
  void remark(const std::string& text) {
    notes_.push_back(text);
    document_.remarks.push_back(text);
  }

  void describe_reference(const Reference& exact) {
    document_.json = {{"eps", eps_decimal(problem_.eps, digits_)},
                      {"N", values_.elements},
                      {"p", exact.degree()},
                      {"elements", values_.elements},
                      {"digits", std::clamp(exact.digits(), 0, digits_)}};
    method_ = fmt::format(
        "On an automatic mesh of {} elements of degree {}. Every digit shown is proved; 0 is a "
        "value below 1e-{} of its quantity's maximum.",
        values_.elements, exact.degree(), digits_);
    if (exact.digits() >= digits_) return;
    remark(fmt::format("Only {} digits of the fields' maxima are proved: {}.",
                       std::max(exact.digits(), 0), exact.shortfall()));
  }

  void describe_scheme(const ScalarChoice& scalar) {
    const Discretisation& choice = values_.discretisation;
    document_.json = parameters_json(problem_.eps, choice, digits_);
    document_.json["elements"] = values_.elements;
    method_ =
        fmt::format("The discrete solution in {}: {}, N = {}, {}.", scalar.description(),
                    method_text(choice), choice.N, parameters_text(problem_.problem.eps, choice));
    if (!values_.agreed_digits) return;
    const int agreed = *values_.agreed_digits;
    document_.json["digits"] = agreed;
    shown_digits_ = std::clamp(agreed - 1, 1, table_digits);
    notes_.push_back(fmt::format(
        "N was doubled until the values were right to {} digits of each field's maximum.", agreed));
    if (values_.short_of_digits) document_.remarks.push_back(notes_.back());
    if (values_.unresolved_field) remark("That leaves out a field which cannot be told from zero.");
  }

  /// At most the maximum of the size of a quantity of the reference.
  [[nodiscard]] Ball maximum_of(std::size_t quantity) const {
    const std::size_t physical = names_.size() - all_fields.size();
    if (quantity >= physical)
      return values_.reference->maximum()[all_fields.at(quantity - physical)];
    if (quantity >= values_.extremes.size()) return 0;
    const Extremes& range = values_.extremes[quantity];
    return Ball(std::max({Mpfr(0), range.max.value.lower(), -range.min.value.upper()}));
  }

  /// Of a discrete solution, only what is not finite.
  [[nodiscard]] bool lacks_digits(const Ball& value) const {
    if (!values_.reference || value.is_zero()) return !value.is_finite();
    const std::string certain = certain_decimal(value, digits_);
    return certain.find("+/-") != std::string::npos;
  }

  Cell cell_of(const Ball& value, std::size_t quantity) {
    return cell_of(value, names_[quantity], values_.reference ? maximum_of(quantity) : Ball());
  }

  /// @param maximum against which a value without digits may be negligible
  Cell cell_of(const Ball& value, const std::string& name, const Ball& maximum) {
    if (!value.is_finite()) return Cell::none();
    if (!values_.reference)
      return Cell::real(value.contains(0) ? Mpfr(0) : value.mid(), shown_digits_, digits_);
    const std::string shown = certain_decimal(value, shown_digits_);
    if (!lacks_digits(value)) return Cell::number(shown, certain_decimal(value, digits_));
    if (abs(value) * pow(Expression(10), digits_).enclose() <= maximum) return Cell::number("0");
    if (std::ranges::count(vague_, name) == 0) vague_.push_back(name);
    return Cell::number(shown, value.contains(0) ? "0" : "");
  }

  /// Appends a row, and returns its values as JSON.
  Json write_row(Table& table, const Cell& x, const std::vector<Ball>& values) {
    Json json;
    Json within;
    std::vector<Cell>& row = table.rows.emplace_back(1, x);
    for (std::size_t i = 0; i < names_.size(); ++i) {
      json[names_[i]] = json_of(row.emplace_back(cell_of(values[i], i)));
      if (lacks_digits(values[i])) within[names_[i]] = upper_decimal(abs(values[i]), 2);
    }
    row.resize(table.columns.size());
    if (!within.is_null()) json["within"] = within;
    return json;
  }

  void write_points(const std::vector<StatedPoint>& points) {
    Table all{"", {"x"}};
    all.columns.insert(all.columns.end(), names_.begin(),
                       names_.begin() + std::ssize(problem_.main_quantities()));
    document_.json["points"] = Json::array();
    for (std::size_t k = 0; k < points.size(); ++k) {
      const PointValues& found = values_.points.at(k);
      Json& json = document_.json["points"].emplace_back(Json{{"x", points[k].decimal}});
      if (!found.limits) {
        json.update(write_row(all, point_cell(points[k]), found.values));
        continue;
      }
      for (std::size_t i = 0; i < names_.size(); ++i)
        json[names_[i]] = found.jumps(i) ? Json() : json_of(cell_of(found.values[i], i));
      for (std::size_t side = 0; side < 2; ++side)
        json["limits"][limit_names[side]] =
            write_row(all, point_cell(points[k], side), (*found.limits)[side]);
      remark(two_limits_note(points[k]));
    }
    Table shown{problem_.heading() + ". " + method_, all.columns, all.rows};
    shown.columns.resize(1 + problem_.shown_quantities());
    for (auto& row : shown.rows) row.resize(shown.columns.size());
    document_.tables.push_back(std::move(shown));
    document_.csv = std::move(all);
  }

  void write_certificate(const ErrorCertificate& certificate) {
    const auto bounds = norm_bounds(certificate.norms, values_.discretisation.form);
    document_.json["certified"] = bounds_json(bounds, digits_);
    Table table{"Proved bounds on the true error, round-off included:",
                {"norm", "at least", "at most"}};
    for (const std::string& norm : norm_names()) {
      if (bounds.contains(norm)) table.rows.push_back(bound_cells(norm, bounds.at(norm), digits_));
    }
    for (std::size_t k = 0; k < certificate.exact.size(); ++k) {
      Json& point = document_.json["points"][k];
      for (const Field field : all_fields) {
        // The error is that of the decimal as it is printed.
        const Json printed = point[name_of(field)];
        point["error"][name_of(field)] =
            printed.is_null() ? printed
                              : size_bounds(Expression(printed.get<std::string>()).enclose() -
                                                certificate.exact[k][field],
                                            digits_);
      }
    }
    document_.remarks.push_back(fmt::format("The balanced error is proved to be from {} to {}.",
                                            table.rows.back()[1].shown,
                                            table.rows.back()[2].shown));
    document_.tables.push_back(std::move(table));
  }

  void write_reactions() {
    const auto format = [&](const Ball& value, Quantity quantity, Ball largest) {
      if (problem_.structure && values_.reference)
        largest = max(largest, maximum_of(static_cast<std::size_t>(quantity)));
      const Cell cell = cell_of(value, "a reaction", largest);
      return std::pair(cell, json_of(cell));
    };
    add_reactions(document_, problem_, values_.reactions, digits_, format);
  }

  void write_extremes() {
    const auto cell = [&](const Ball& value, std::size_t i) { return cell_of(value, i); };
    const auto json = [&](const Extremum& extremum, std::size_t i) {
      return Json{{"value", json_of(cell_of(extremum.value, i))},
                  {"x", point_in(extremum.places.front(), digits_)},
                  {"bounds", lower_upper(extremum.value, digits_)}};
    };
    const char* title =
        values_.reference ? proved_extremes_title : "Extremes of this discrete solution:";
    add_extremes(document_, problem_, values_.extremes, title, {digits_, cell, json});
  }

  const StatedProblem& problem_;
  const SolutionValues& values_;
  std::vector<std::string> names_;
  int digits_;
  int shown_digits_ = table_digits;
  std::string method_;
  std::vector<std::string> notes_;
  std::vector<std::string>
      vague_;  ///< the quantities with a value that is neither proved nor negligible
  Document document_;
};

}  // namespace

Document solution_document(const StatedProblem& problem, const std::vector<StatedPoint>& points,
                           const SolutionValues& values, const ScalarChoice& scalar) {
  const auto guard = Precision::from_bits(bits_for_digits(scalar.printed_digits() + table_digits));
  return SolutionWriter(problem, values, scalar).write(points);
}

}  // namespace balfem::formats
