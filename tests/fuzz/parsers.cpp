// A libFuzzer target; BALFEM_FUZZ names the parser. Anything but an InputError is a finding.
#include <cstdint>
#include <cstdlib>
#include <map>

#include "balfem/certify/reference.hpp"
#include "balfem/solver/solve.hpp"
#include "io/data_table.hpp"
#include "io/files.hpp"
#include "io/problem_file.hpp"
#include "io/reference_file.hpp"

namespace {

using namespace balfem;

void fuzz_table(const std::string& bytes) {
  const cli::DataTable table =
      cli::parse_table(cli::decode(bytes), "t", {{"x", "u", "du", "v", "dv", "d2u"}, 5});
  for (const auto& column : table.columns) {
    if (column.second.size() != table.lines.size()) std::abort();
    for (const cli::Numeral& numeral : column.second) {
      if (numeral.value().is_finite() != numeral.is_finite()) std::abort();
    }
  }
}

void fuzz_expression(const std::string& bytes) {
  (void)Expression(bytes).with_eps("0.01").jet(Ball(1) / 3, 4);
}

void fuzz_problem(const std::string& bytes) {
  (void)cli::parse_problem_file(cli::decode(bytes), "p").describe();
}

/// Random bytes never have the right checksum, so they also serve as edits to a valid solution,
/// which must then be refused or still enclose the truth.
void fuzz_saved(const std::string& bytes) {
  if (bytes.starts_with('{')) return void(cli::parse_reference(bytes));
  static const cli::Case problem(cli::ProblemSource{}.with("exact", "x^5").with("eps", "0.1"));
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
      cli::parse_reference(cli::write_reference({problem.source, 10, spline})).spline, 10);
  if (!proved.at("0.5").u.contains(ldexp(Ball(1), -5))) std::abort();
}

}  // namespace

// NOLINTNEXTLINE(readability-identifier-naming): libFuzzer's name
extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  static const char* const name =
      std::getenv("BALFEM_FUZZ");  // NOLINT(concurrency-mt-unsafe): nothing sets it
  static const auto target = std::map<std::string, void (*)(const std::string&)>{
      {"table", fuzz_table},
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
