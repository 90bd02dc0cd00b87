#include "commands/study_results.hpp"

#include <set>

#include "commands/shared.hpp"
#include "io/figure.hpp"
#include "io/text.hpp"

namespace balfem::cli {
namespace {

const std::vector<std::string>& norm_names() { return quantity_names().at(Group::errors); }

/// Theorems 7 and 9, in the mesh's rate variable; a small sigma leaves N^-sigma.
Mpfr expected_rate(const Job& job, const std::string& norm) {
  const Mpfr order = job.choice.p + (norm == "u" || norm == "v" ? 1 : -1);
  const bool layered = job.choice.mesh != MeshKind::uniform && job.choice.mesh != MeshKind::nodes;
  return layered ? std::min(order, job.choice.sigma_at(job.subject->problem.eps).value<Mpfr>())
                 : order;
}

/// The rows of one series, or of the maximum over eps of several.
class SeriesWriter {
 public:
  SeriesWriter(std::span<const Job> jobs, std::span<const Measurement> rows)
      : jobs_(jobs), rows_(rows), digits_(jobs[0].scalar.printed_digits()) {}

  /// For each norm: the error, its rate in N, and its rate in the mesh's variable.
  [[nodiscard]] std::vector<Cell> cells(std::size_t i) const {
    std::vector<Cell> result;
    for (const std::string& norm : norm_names()) {
      const bool known = rows_[i].values.contains(norm);
      result.push_back(known ? Cell::real(rows_[i].values.at(norm), 3, digits_) : Cell::none());
      if (!known || i == 0) {
        result.insert(result.end(), 2, Cell::none());
        continue;
      }
      for (const Mpfr& ratio : {Mpfr(jobs_[i].choice.N) / jobs_[i - 1].choice.N,
                                rows_[i - 1].resolution / rows_[i].resolution}) {
        result.push_back(
            rate_cell(rows_[i - 1].values.at(norm), rows_[i].values.at(norm), ratio, digits_));
      }
    }
    return result;
  }

  [[nodiscard]] bool polluted(std::size_t i) const {
    return rows_[i].round_off() > pollution_limit();
  }

  [[nodiscard]] Json json(std::size_t i) const {
    Json row = parameters_json(*jobs_[i].subject, jobs_[i].choice, digits_);
    row["precision"] = jobs_[i].scalar.name();
    row["elements"] = rows_[i].elements;
    const std::vector<Cell> values = cells(i);
    for (std::size_t k = 0; k < norm_names().size(); ++k) {
      const std::string& norm = norm_names()[k];
      row["errors"][norm] = json_of(values[3 * k]);
      row["rates"][norm] = json_of(values[3 * k + 2]);
      row["rates_in_N"][norm] = json_of(values[3 * k + 1]);
      row["expected_rates"][norm] = detail::quote(expected_rate(jobs_[i], norm));
    }
    row["polluted"] = polluted(i);
    row["round_off"] = to_decimal(rows_[i].round_off(), 3);
    row["against"] = rows_[i].against;
    if (!rows_[i].certified.is_null()) row["certified"] = rows_[i].certified;
    return row;
  }

  [[nodiscard]] Table table(const std::string& title) const {
    Table result{title, {"N"}};
    std::vector<Cell> expected = {Cell::number("expected")};
    for (const std::string& norm : norm_names()) {
      result.columns.insert(result.columns.end(), {norm, "r(N)", "r(h)"});
      expected.insert(expected.end(), {Cell::number(""), Cell::number(""),
                                       Cell::number(detail::quote(expected_rate(jobs_[0], norm)))});
    }
    result.columns.emplace_back();
    for (std::size_t i = 0; i < rows_.size(); ++i) {
      std::vector<Cell>& row = result.rows.emplace_back(cells(i));
      row.insert(row.begin(), Cell::count(jobs_[i].choice.N));
      row.emplace_back(polluted(i) ? "polluted" : "");
    }
    expected.emplace_back();
    result.rows.push_back(std::move(expected));
    return result;
  }

  [[nodiscard]] Table certified_table() const {
    Table result{"Proved bounds on these errors, round-off included:",
                 {"N", "norm", "at least", "at most"}};
    for (std::size_t i = 0; i < rows_.size(); ++i) {
      for (const auto& norm : rows_[i].certified.items()) {
        if (!norm.value().is_null())
          result.rows.push_back({Cell::count(jobs_[i].choice.N), norm.key(),
                                 bound_cell(norm.value(), false), bound_cell(norm.value(), true)});
      }
    }
    return result;
  }

 private:
  std::span<const Job> jobs_;
  std::span<const Measurement> rows_;
  long digits_;
};

/// The largest of each error over the series from `first` on. Its mesh variable is that of the
/// coarsest layer mesh among them.
std::vector<Measurement> maximum_over(const Study& study, std::size_t first,
                                      std::size_t series_count) {
  std::vector<Measurement> result(study.series_length);
  for (std::size_t i = 0; i < series_count * study.series_length; ++i) {
    const Measurement& row = study.rows[first + i];
    Measurement& maximum = result[i % study.series_length];
    for (const auto& [norm, value] : row.values) {
      detail::raise_to(maximum.values[norm], value);
      detail::raise_to(maximum.checks[norm], row.checks.at(norm));
    }
    detail::raise_to(maximum.resolution, row.resolution);
  }
  return result;
}

Table flat_table(const Json& rows) {
  Table table;
  for (const Json& row : rows) {
    std::vector<Cell>& cells = table.rows.emplace_back();
    const auto add = [&](const std::string& column, const Json& value) {
      if (table.rows.size() == 1) table.columns.push_back(column);
      cells.push_back(value.is_null() ? Cell::none()
                                      : Cell::number(value.is_string() ? value.get<std::string>()
                                                                       : dump(value)));
    };
    for (const char* key : {"eps", "N", "p", "lambda", "sigma", "precision"}) add(key, row[key]);
    for (const auto& [key, prefix] : {std::pair("errors", ""), std::pair("rates", "rate_"),
                                      std::pair("rates_in_N", "rate_in_N_")}) {
      for (const std::string& norm : norm_names()) add(prefix + norm, row[key][norm]);
    }
    add("polluted", row["polluted"]);
    if (!row.contains("certified")) continue;
    for (const std::string& norm : norm_names()) {
      const Json& bounds = row["certified"][norm];
      for (const char* end : {"lower", "upper"})
        add(norm + "_" + end, bounds.is_null() ? bounds : bounds[end]);
    }
  }
  return table;
}

std::vector<std::string> study_notes(const Study& study, const Setup& setup) {
  const bool shishkin = setup.mesh == MeshKind::shishkin;
  std::vector<std::string> notes = {
      "u = ||u - u_h||, u2 = eps^(3/2) ||(u - u_h)''||, v = ||v - v_h||, v2 = eps^2 ||(v - "
      "v_h)''||.",
      std::string("r(N) is the observed rate in N, and r(h) that in ") +
          (shishkin ? "N / ln N, from the true ratio of the mesh widths in the layer."
                    : "this mesh's own rate variable.")};
  if (std::ranges::any_of(
          study.rows, [](const Measurement& row) { return row.round_off() > pollution_limit(); })) {
    notes.emplace_back(
        "polluted: a run in higher precision changes an error of the row by more than 0.1%.");
  }
  if (study.rows[0].elements != study.jobs[0].choice.N && setup.mesh != MeshKind::nodes)
    notes.emplace_back("N counts the elements between consecutive breakpoints.");
  if (setup.form == Form::standard) {
    notes.emplace_back(
        "The standard form has no v_h. Its errors on a layer mesh look as good as the balanced "
        "form's, but its coercivity constant in this norm is only about eps (see the constants "
        "command), so the same argument does not bound them.");
  }
  return notes;
}

}  // namespace

Outcome present(const Study& study, const Setup& setup) {
  Outcome outcome;
  const std::size_t length = study.series_length;
  const std::size_t eps_count = setup.problems().size();
  for (std::size_t first = 0; first < study.jobs.size(); first += length) {
    const Job& job = study.jobs[first];
    const auto guard = Precision::from_bits(bits_for_digits(job.scalar.printed_digits() + 5));
    const std::span jobs(&job, length);
    const SeriesWriter series(jobs, std::span(&study.rows[first], length));
    const std::string method =
        fmt::format("{}, {}, in {}", setup.describe(job.choice),
                    parameters_text(*job.subject, job.choice), job.scalar.description());
    for (std::size_t i = 0; i < length; ++i) outcome.json["rows"].push_back(series.json(i));
    outcome.tables.push_back(series.table(fmt::format(
        "{}; {}. Errors against {}.", heading(*job.subject), method, study.rows[first].against)));
    if (job.certify) outcome.tables.push_back(series.certified_table());
    if (eps_count == 1 || (first / length + 1) % eps_count != 0) continue;

    const std::vector<Measurement> largest =
        maximum_over(study, first - (eps_count - 1) * length, eps_count);
    const SeriesWriter maximum(jobs, largest);
    for (std::size_t i = 0; i < length; ++i) {
      Json row = maximum.json(i);
      for (const char* key : {"eps", "elements", "against"}) row.erase(key);
      outcome.json["maximum_over_eps"].push_back(std::move(row));
    }
    outcome.tables.push_back(maximum.table("The maximum over eps; " + method + "."));
  }
  outcome.tables.push_back({"", {}, {}, study_notes(study, setup)});
  outcome.json["notes"] = outcome.tables.back().notes;
  outcome.csv = flat_table(outcome.json["rows"]);
  return outcome;
}

std::string plot_study(const Study& study) {
  std::set<int> degrees;
  std::set<std::string> precisions;
  for (const Job& job : study.jobs) {
    degrees.insert(job.choice.p);
    precisions.insert(job.scalar.name());
  }
  std::vector<Plot> plots;
  for (const std::string& norm : norm_names()) {
    if (!study.rows[0].values.contains(norm)) continue;
    Plot& plot = plots.emplace_back(Plot{"error " + norm, {"N", true}, {norm, true}});
    Series guide{"expected", {}, Stroke::dashed};
    for (std::size_t i = 0; i < study.jobs.size(); ++i) {
      const Job& job = study.jobs[i];
      if (i % study.series_length == 0) {
        plot.series.push_back({"eps " + job.subject->eps_text +
                               (degrees.size() > 1 ? fmt::format(", p {}", job.choice.p) : "") +
                               (precisions.size() > 1 ? ", " + job.scalar.name() : "")});
      }
      plot.series.back().points.emplace_back(job.choice.N, study.rows[i].values.at(norm));
      const Measurement& last = study.rows.back();
      if (i + study.series_length >= study.jobs.size()) {
        guide.points.emplace_back(job.choice.N, 3 * last.values.at(norm) *
                                                    pow(study.rows[i].resolution / last.resolution,
                                                        expected_rate(job, norm)));
      }
    }
    plot.series.push_back(std::move(guide));
  }
  return as_svg(study.jobs[0].subject->source.describe(), plots, 2);
}

}  // namespace balfem::cli
