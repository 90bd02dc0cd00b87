#include "commands/program.hpp"

#include <sstream>

#include "commands/command_line.hpp"
#include "commands/shared.hpp"
#include "io/files.hpp"
#include "io/text.hpp"

namespace balfem::cli {
namespace {

enum class Format { table, json, csv, latex };

Outcome dispatch(const Setup& setup, Cluster& cluster) {
  const std::string& command = setup.options.command;
  try {
    if (command == "study") return run_study(setup, cluster);
    if (!cluster.is_leader()) return {};
    if (command == "solve") return run_solve(setup);
    if (command == "constants") return run_constants(setup);
    if (command == "reference") return run_reference(setup);
    return command == "compare" ? run_compare(setup) : run_verify(setup);
  } catch (const InputError& error) {
    throw setup.source.located(error);
  }
}

std::string render(const Outcome& outcome, const Setup& setup, Format format) {
  if (format == Format::json) return dump(with_envelope(setup, outcome.json), 1) + "\n";
  if (format == Format::csv) return as_csv(outcome.csv ? *outcome.csv : outcome.tables.front());
  std::vector<std::string> parts;
  for (const Table& table : outcome.tables)
    parts.push_back(format == Format::latex ? as_latex(table) : as_text(table));
  std::erase(parts, "");
  return join(parts, "\n");
}

int run_command(const Options& options, const Console& console, Cluster& cluster) {
  const Precision guard(50);
  const auto format = static_cast<Format>(at_place("--format", [&] {
    return choose(options.get("format", "table"), {"table", "json", "csv", "latex"}, "format");
  }));
  const Setup setup(options, console);
  const Outcome outcome = dispatch(setup, cluster);
  if (!cluster.is_leader()) return all_hold;
  console.out << render(outcome, setup, format) << std::flush;
  if (format == Format::json || format == Format::csv) {
    for (const std::string& remark : outcome.remarks) console.err << "balfem: " << remark << '\n';
  }
  for (const auto& [path, contents] : outcome.files) write_atomically(path, contents);
  if (!console.out) throw InputError("the result could not be written to standard output");
  return outcome.status;
}

int run_guarded(const std::vector<std::string>& arguments, const Console& console,
                Cluster& cluster) {
  try {
    const auto [options, status] = parse_command_line(arguments, console);
    return options ? run_command(*options, console, cluster) : status;
  } catch (const InputError& error) {
    console.err << "balfem: " << error.what() << '\n';
    return bad_input;
  } catch (const std::bad_alloc&) {
    console.err << "balfem: there is not enough memory; lower N, p, the precision or --threads\n";
    return bad_input;
  } catch (const std::exception& error) {
    console.err << "balfem: internal error: " << error.what() << '\n';
    return internal_error;
  }
}

}  // namespace

int run(const std::vector<std::string>& arguments, const Console& console, Cluster& cluster) {
  if (cluster.is_leader()) return run_guarded(arguments, console, cluster);
  // The leader meets the same faults, and speaks for all.
  std::ostringstream unheard;
  run_guarded(arguments, {console.in, unheard, unheard}, cluster);
  return all_hold;
}

}  // namespace balfem::cli
