// A libFuzzer target; BALFEM_FUZZ names the parser. Anything but an InputError is a finding.
#include <cstdint>
#include <cstdlib>
#include <map>
#include <sstream>

#include "balfem/certify/reference.hpp"
#include "balfem/fem/solve.hpp"
#include "balfem/verify/formats/coordinates.hpp"
#include "balfem/verify/formats/error_table.hpp"
#include "balfem/verify/formats/files.hpp"
#include "balfem/verify/formats/problem_file.hpp"
#include "balfem/verify/formats/reference_file.hpp"
#include "balfem/verify/formats/table.hpp"
#include "balfem/verify/formats/text.hpp"

namespace {

using namespace balfem;

void fuzz_errors(const std::string& bytes) {
  const std::string text = formats::decode(bytes);
  (void)formats::as_latex({text, {}});
  const formats::ErrorTable table = formats::parse_error_table(text, "t", {"err"});
  (void)verify("err", "N^-2", table.rows);
}

/// A first line that starts with "--columns " is taken for that option.
void fuzz_table(const std::string& input) {
  std::string bytes = input;
  formats::ColumnRequest request{
      {"x", "w", "slope", "moment", "shear", "curvature"}, 5, {}, "x", Ball(1)};
  if (const std::string option = "--columns "; bytes.starts_with(option)) {
    const std::size_t end = std::min(bytes.find('\n'), bytes.size());
    request.hints.columns = formats::split_list(bytes.substr(option.size(), end - option.size()));
    bytes.erase(0, end);
  }
  std::istringstream stream(bytes);
  const std::string text = formats::read_table_text("-", stream);
  if (text.starts_with("x\n")) return void(formats::Coordinates(text, "t", 1).nodes());
  const formats::DataTable table = formats::parse_table(text, "t", request);
  for (const auto& column : table.columns) {
    if (column.second.size() != table.lines.size()) std::abort();
    for (const formats::Numeral& numeral : column.second) {
      if (numeral.value().is_finite() != numeral.is_finite()) std::abort();
    }
  }
}

void fuzz_expression(const std::string& bytes) {
  const auto value = [](const Expression& g) { return g.with_eps("0.01").jet(Ball(1) / 3, 4)[0]; };
  const Expression parsed(bytes);
  if (!value(parsed).overlaps(value(to_string(parsed)))) std::abort();
}

void fuzz_problem(const std::string& bytes) {
  formats::ProblemSource source = formats::parse_problem_file(formats::decode(bytes), "p");
  (void)formats::source_from_json(to_json(source)).describe();
  // A dimensionless problem is stated without any numerics: its parameters, lists and points.
  if (source.kind == formats::ProblemKind::dimensionless)
    (void)formats::StatedProblem(source.with("eps", "0.1"));
}

/// Random bytes never have the right checksum, so they also serve as edits to a valid solution,
/// which must then be refused or still enclose the truth.
void fuzz_saved(const std::string& bytes) {
  if (bytes.starts_with('{')) return void(formats::parse_reference(bytes));
  static const formats::StatedProblem problem(
      formats::ProblemSource{}.with("exact", "x^5").with("eps", "0.1"));
  static const Spline good = to_spline(solve<double>(problem.problem, {.N = 4, .p = 4}));
  Spline spline = good;
  for (std::size_t i = 0; i + 3 < std::min<std::size_t>(bytes.size(), 32); i += 4) {
    const auto byte = [&](std::size_t k) {
      return static_cast<std::size_t>(static_cast<unsigned char>(bytes[i + k]));
    };
    const Mpfr value =
        ldexp(Mpfr(static_cast<long>(byte(2)) - 128), static_cast<long>(byte(3)) - 200);
    Spline::Run& run = spline.runs[byte(1) % spline.runs.size()];
    switch (byte(0) % 5) {
      case 0:
        spline.nodes[byte(1) / 4 % spline.nodes.size()][byte(1) % 4] += value;
        break;
      case 1:
        spline.bubbles[byte(1) % spline.bubbles.size()] += value;
        break;
      case 2:
        run.end.offset = value;
        break;
      case 3:
        run.end.side = byte(2) % 3;
        break;
      default:
        run.count = byte(2) % 4;
    }
  }
  const Reference proved(
      problem.problem,
      formats::parse_reference(formats::write_reference({problem.source, 10, spline})).spline, 10);
  if (!proved.at("0.5").u.contains(ldexp(Ball(1), -5))) std::abort();
}

}  // namespace

// NOLINTNEXTLINE(readability-identifier-naming): libFuzzer's name
extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  static const char* const name =
      std::getenv("BALFEM_FUZZ");  // NOLINT(concurrency-mt-unsafe): nothing sets it
  static const auto target = std::map<std::string, void (*)(const std::string&)>{
      {"table", fuzz_table},
      {"errors", fuzz_errors},
      {"expression", fuzz_expression},
      {"problem", fuzz_problem},
      {"saved", fuzz_saved}}.at(name != nullptr ? name : "table");
  try {
    target(std::string(data, data + size));
  } catch (const InputError&) {
    return 0;
  }
  return 0;
}
