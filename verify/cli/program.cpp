#include "program.hpp"

#include <cerrno>
#include <sstream>

#include "balfem/verify/formats/text.hpp"
#include "command_line.hpp"
#include "commands.hpp"
#include "output_files.hpp"

namespace balfem::cli {
namespace {

CommandResult dispatch(const CommandOptions& options, Cluster& cluster) {
  const std::string& command = options.arguments.command;
  try {
    if (command == "study") return run_study(options, cluster);
    if (!cluster.is_leader()) return {};
    if (command == "solve") return run_solve(options);
    if (command == "constants") return run_constants(options);
    if (command == "reference") return run_reference(options);
    return command == "compare" ? run_compare(options) : run_verify(options);
  } catch (const UndecidedError& error) {
    const formats::Table none{"", {"verdict"}, {{name_of(Verdict::undecided)}}, {error.what()}};
    return {{.json = {{"verdict", name_of(Verdict::undecided)}, {"reason", error.what()}},
             .tables = {none},
             .remarks = {error.what()}},
            some_undecided};
  } catch (const InputError& error) {
    options.rethrow_located(error);
  }
}

int run_command(const Arguments& arguments, const Console& console, Cluster& cluster) {
  using formats::Format;
  const Precision guard(default_digits);
  const auto format = static_cast<Format>(formats::at_place("--format", [&] {
    return formats::choose(arguments.get("format", "table"), {"table", "json", "csv", "latex"},
                           "format");
  }));
  if (cluster.is_leader()) check_output_files(arguments);
  const CommandOptions options(arguments, console);
  CommandResult result = dispatch(options, cluster);
  options.progress.finish();
  if (!cluster.is_leader()) return all_hold;
  result.document.json = options.with_envelope(result.document.json);
  // Files come first, as printing may wait for ever. One that fails loses nothing else.
  std::vector<std::string> failures;
  for (const auto& [path, contents] : result.files) {
    try {
      formats::write_atomically(path, contents);
    } catch (const WriteError& error) {
      failures.emplace_back(error.what());
    }
  }
  const std::string printed = formats::render(result.document, format);
  errno = 0;
  console.out << printed << std::flush;
  const bool is_pipe_closed = errno == EPIPE;
  if (format == Format::json || format == Format::csv) {
    for (const std::string& remark : result.document.remarks)
      console.err << "balfem: " << remark << '\n';
  }
  // A reader such as head may have had enough.
  if (!console.out && !is_pipe_closed)
    failures.emplace_back("the result could not be written to standard output");
  if (!failures.empty()) throw WriteError(failures.front());
  return result.status;
}

int run_guarded(const std::vector<std::string>& words, const Console& console, Cluster& cluster) {
  try {
    const auto [arguments, status] = parse_command_line(words, console);
    return arguments ? run_command(*arguments, console, cluster) : status;
  } catch (const InputError& error) {
    console.err << "balfem: " << error.what() << '\n';
    return bad_input;
  } catch (const std::bad_alloc&) {
    console.err << out_of_memory;
    return bad_input;
  } catch (const std::exception& error) {
    console.err << "balfem: internal error: " << error.what() << '\n';
    return internal_error;
  }
}

}  // namespace

int run(const std::vector<std::string>& words, const Console& console, Cluster& cluster) {
  if (cluster.is_leader()) return run_guarded(words, console, cluster);
  // The leader meets the same faults, and speaks for all.
  std::ostringstream unheard;
  run_guarded(words, {console.in, unheard, unheard}, cluster);
  return all_hold;
}

}  // namespace balfem::cli
