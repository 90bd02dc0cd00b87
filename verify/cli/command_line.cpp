#include "command_line.hpp"

#include <CLI/CLI.hpp>
#include <span>

#include "balfem/verify/formats/text.hpp"

namespace balfem::cli {
namespace {

struct OptionHelp {
  const char* name;
  const char* value;  ///< null for a flag
  const char* help;
};

struct CommandHelp {
  const char* name;
  const char* summary;
  const char* example;
  bool discretised;
  std::vector<OptionHelp> options;
  OptionHelp operands = {};
};

constexpr std::array problem_options = {
    OptionHelp{"eps", "EXPR",
               "eps > 0 (default 0.01), which may depend on N; study and verify take a list"},
    OptionHelp{"f", "EXPR", "the load, in x and eps; like a, b and c, or pairs [[0,1],[1,2]]"},
    OptionHelp{"a", "EXPR", "the stiffness, positive (default 1)"},
    OptionHelp{"b", "EXPR", "the tension, negative in compression (default 0)"},
    OptionHelp{"c", "EXPR", "the foundation, of either sign (default 1)"},
    OptionHelp{"exact", "EXPR", "a manufactured solution, which sets f and the end data"},
    OptionHelp{"example", "NAME", "one-layer (the paper's) or two-layer"},
    OptionHelp{"left", "KIND[:G0,G1]",
               "clamped (u,u'; default), simple (u,v), free (v,v'), sliding (u',v')"},
    OptionHelp{"right", "KIND[:G0,G1]", "likewise; the data default to 0"},
    OptionHelp{"problem", "FILE", "the same in TOML, or a [shell] or [beam] in physical units"}};

constexpr std::array repeated_options = {
    OptionHelp{"ring", "X:P", "adds P delta(x - X) to f; repeatable"},
    OptionHelp{"point", "at=X,KEY=V",
               "force, couple, spring, rotational_spring, support or hinge; repeatable"},
    OptionHelp{"let", "NAME=EXPR", "names a parameter, or changes one of the file; repeatable"}};

constexpr std::array scheme_options = {
    OptionHelp{"N", "LIST",
               "elements between breakpoints; 4..1024 doubles; study and verify go to 2^1024"},
    OptionHelp{"p", "LIST", "the degree, at least 3 (default 3); 3..5 counts"},
    OptionHelp{"lambda", "EXPR", "the weight in the balanced form (default max(4, 2+2*eps))"},
    OptionHelp{"sigma", "EXPR", "the layer mesh is sigma*eps*ln(N) wide (default p+1)"},
    OptionHelp{"mesh", "NAME",
               "shishkin (default), uniform, bakhvalov-shishkin, vulanovic, polynomial, bakhvalov"},
    OptionHelp{"mesh-function", "EXPR",
               "a Shishkin-type mesh from phi(s), in s and N, with phi(0) = 0"},
    OptionHelp{"nodes", "FILE", "a mesh from a list of nodes; N is a multiple of its elements"},
    OptionHelp{"layers", "SIDE", "the ends that get a layer mesh: both (default), left, right"},
    OptionHelp{"form", "NAME",
               "balanced (default where coercive), least-squares (elsewhere) or standard"}};

constexpr OptionHelp precision_option{"precision", "NAME",
                                      "double, quad (default), or a number of digits for MPFR"};
constexpr OptionHelp solver_option{
    "solver", "NAME",
    "structured (default), or lu: a sparse LU, to see what it loses to round-off"};
constexpr OptionHelp where_option{"where", "CONDITION",
                                  "only the points where it holds, such as 'eps <= 1/N'"};
constexpr OptionHelp at_option{"at", "LIST",
                               "the points, as in 0,0.5 or 0:0.1:1 or @FILE (default: 11)"};
constexpr OptionHelp extremes_option{
    "extremes", nullptr, "enclose the extremes of the fields; a shell or beam always has them"};
constexpr OptionHelp certify_option{"certify", nullptr, "prove two-sided bounds on the true error"};
constexpr OptionHelp effort_option{
    "effort", "FACTOR", "scales the limit on the work of a reference solution (default 1)"};

constexpr const char* program_footer =
    R"help(Expressions: + - * / ^ **, exp log sqrt sin cos tan sinh cosh tanh and their inverses, erf, abs,
min, max, if(x<0.4,8,1), pi, e. Literals are exact: 0.1 is one tenth.
Exit status: 0 all hold, 1 refuted or over tolerance, 2 bad input, 3 undecided.
Run 'balfem COMMAND --help' for a command's options.)help";

const std::vector<CommandHelp>& command_helps() {
  static const std::vector<CommandHelp> commands = {
      {"solve",
       "Solve and print u, u', v, v'; without --N, to every printed digit",
       "solve --eps 1e-3 --f 'sin(10*x)' --right free --at 0,0.001,0.5",
       true,
       {precision_option,
        solver_option,
        at_option,
        extremes_option,
        certify_option,
        {"plot", "FILE.svg", "draw the solution, with its layers magnified"},
        effort_option}},
      {"study",
       "Tabulate errors and rates over lists of N, eps, p and precision",
       "study --example one-layer --eps '1e-2,exp(-10)' --N 4..1024",
       true,
       {precision_option,
        solver_option,
        certify_option,
        where_option,
        {"table", "NORM",
         "u, u2, v, v2 or balanced, with a row for each eps and a column for each N"},
        {"plot", "FILE.svg", "draw the errors against N"},
        {"journal", "FILE", "keep each finished row, and resume from them"}}},
      {"verify",
       "Check the paper's statements, or an estimate of your own",
       "verify --error 'u+v' --bound '(log(N)/N)^(p+1)'",
       true,
       {precision_option,
        solver_option,
        {"list", nullptr, "list the claims and where they stand in the paper"},
        {"thorough", nullptr, "go down to eps = 1e-30 and up to p = 8"},
        {"error", "EXPR",
         "your estimate's left side, in u, u1, u2, v, v1, v2, balanced, umax, vmax, unodal, "
         "vnodal"},
        {"bound", "EXPR", "its right side, in N, p, eps, lambda, sigma, h"},
        where_option,
        {"data", "FILE",
         "judge a table of eps, N and errors from any solver; --error names columns"},
        {"controls", nullptr, "check a false variant of each claim, which must be refuted"},
        {"report", "DIR", "write an HTML page, with CSV, SVG and LaTeX files"}},
       {"ID", "", "the claims to check (default: all)"}},
      {"constants",
       "Enclose the best discrete coercivity and continuity constants",
       "constants --eps 'exp(-10)' --N 16 --precision 50",
       true,
       {precision_option}},
      {"reference",
       "Enclose the exact solution to a number of proved digits",
       "reference --example two-layer --eps 'exp(-10)' --digits 50 --at 0.00001",
       false,
       {{"digits", "D", "digits of each field's maximum (default 30)"},
        at_option,
        extremes_option,
        {"save", "FILE", "store the problem and solution without loss"},
        {"load", "FILE", "prove and evaluate a stored solution"},
        effort_option,
        {"precision", "NAME", "has no effect: the precision follows from --digits"}}},
      {"compare",
       "Measure another solver's table against a proved reference",
       "compare run.csv --example one-layer --eps 'exp(-10)' --tol 1e-3",
       true,
       {{"tol", "T", "fail if an error is above T times its field's maximum"},
        {"columns", "LIST", "the file's columns, as in x,-,-u/1000, or picks such as x=S,w=UY"},
        {"at", "LIST", "the x of a file of values alone, as in 0:0.1:1 or @FILE"},
        {"skip", "COUNT", "leave out so many lines at the top of the file"},
        {"block", "NUMBER", "read only this block of rows"},
        {"load", "FILE", "a saved reference, in place of a problem"},
        {"plot", "FILE.svg", "draw the errors against x"},
        solver_option,
        effort_option,
        {"precision", "NAME", "has no effect: the precision follows from the file's digits"}},
       {"FILE", "", "tables, or - for standard input; with none, our own double and quad runs"}}};
  return commands;
}

void add_option(CLI::App& app, const OptionHelp& option, const std::string& group,
                Arguments& options) {
  const std::string name = option.name;
  if (option.value == nullptr) {
    app.add_flag_callback(
           "--" + name, [&options, name] { options.values[name]; }, option.help)
        ->group(group);
  } else {
    app.add_option_function<std::string>(
           "--" + name,
           [&options, name](const std::string& value) { options.values[name] = value; },
           option.help)
        ->type_name(option.value)
        ->group(group);
  }
}

void add_options(CLI::App& app, const CommandHelp& command, Arguments& options) {
  if (command.operands.name != nullptr)
    app.add_option(command.operands.name, options.operands, command.operands.help)->type_name("");
  for (const OptionHelp& option : command.options) add_option(app, option, "Options", options);
  add_option(app, {"format", "NAME", "table (default), json, csv or latex"}, "Options", options);
  add_option(app, {"threads", "COUNT", "default: one for each core"}, "Options", options);
  const std::string problem =
      "Problem: eps^4 (a u'')'' - eps^2 (b u')' + 4 c u = f on (0, 1), v = eps^(3/2) a u''";
  for (const OptionHelp& option : problem_options) add_option(app, option, problem, options);
  for (const OptionHelp& option : repeated_options) {
    app.add_option(std::string("--") + option.name, options.repeated[option.name], option.help)
        ->type_name(option.value)
        ->allow_extra_args(false)
        ->group(problem);
  }
  for (const OptionHelp& option : command.discretised ? std::span<const OptionHelp>(scheme_options)
                                                      : std::span<const OptionHelp>()) {
    add_option(app, option, "Discretisation", options);
  }
  app.footer(std::string("Example: balfem ") + command.example);
}

/// The option that other programs, or other commands, call by this name; or else a close one.
std::string option_hint(const std::string& written, const std::vector<std::string>& options) {
  static const std::multimap<std::string, std::string> same_meaning = {{"--digits", "--precision"},
                                                                       {"--dps", "--digits"},
                                                                       {"--dps", "--precision"},
                                                                       {"--degree", "--p"},
                                                                       {"--order", "--p"},
                                                                       {"--elements", "--N"},
                                                                       {"--rhs", "--f"},
                                                                       {"--x", "--at"},
                                                                       {"--points", "--at"},
                                                                       {"--rtol", "--tol"},
                                                                       {"--output", "--save"},
                                                                       {"--json", "--format"},
                                                                       {"--csv", "--format"},
                                                                       {"--skiprows", "--skip"},
                                                                       {"--jobs", "--threads"}};
  for (auto [entry, end] = same_meaning.equal_range(written); entry != end; ++entry) {
    if (std::ranges::count(options, entry->second) > 0) return did_you_mean(entry->second, options);
  }
  return did_you_mean(written, options);
}

/// Names the first word that looks like an option and is none.
void refuse_unknown_option(const CLI::App& command, const std::vector<std::string>& words) {
  std::vector<std::string> names;
  for (const CLI::Option* option : command.get_options()) {
    if (!option->get_lnames().empty()) names.push_back("--" + option->get_lnames().front());
  }
  for (const std::string& word : words) {
    const std::string name = word.substr(0, word.find('='));
    if (!name.starts_with("--") || std::ranges::count(names, name) > 0) continue;
    throw InputError(fmt::format("{0} has no option {1}{2}; see 'balfem {0} --help'",
                                 command.get_name(), formats::excerpt(name),
                                 option_hint(name, names)));
  }
}

}  // namespace

std::pair<std::optional<Arguments>, int> parse_command_line(const std::vector<std::string>& words,
                                                            const Console& console) {
  Arguments options;
  options.words = words;
  std::vector<std::string> names;
  for (const CommandHelp& command : command_helps()) names.emplace_back(command.name);
  if (words.empty())
    throw InputError("name a command: " + formats::join(names, ", ") + "; see 'balfem --help'");
  const bool has_command = !words[0].starts_with("-");
  if (has_command) options.command = names[formats::choose(words[0], names, "command")];

  CLI::App app("Balanced finite elements for a thin cylindrical shell, in verified arithmetic.",
               "balfem");
  app.get_formatter()->column_width(26);
  app.set_version_flag("--version", "balfem " + version());
  app.require_subcommand(1);
  for (const CommandHelp& command : command_helps()) {
    CLI::App* sub = app.add_subcommand(command.name, command.summary);
    if (command.name == options.command) add_options(*sub, command, options);
  }
  app.footer(program_footer);
  try {
    std::vector<std::string> reversed(words.rbegin(), words.rend());
    if (has_command) reversed.back() = options.command;
    app.parse(reversed);
  } catch (const CLI::Success& request) {
    return {std::nullopt, app.exit(request, console.out, console.err)};
  } catch (const CLI::ParseError& error) {
    if (!has_command)
      throw InputError("the command comes first: " + formats::join(names, ", ") +
                       "; see 'balfem --help'");
    refuse_unknown_option(*app.get_subcommand(options.command), words);
    throw InputError(fmt::format("{}; see 'balfem {} --help'", error.what(), options.command));
  }
  return {std::move(options), 0};
}

}  // namespace balfem::cli
