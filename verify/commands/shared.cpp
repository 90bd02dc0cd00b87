#include "commands/shared.hpp"

#include <chrono>
#include <filesystem>

#include "io/files.hpp"
#include "io/reference_file.hpp"
#include "io/text.hpp"

namespace balfem::cli {

std::vector<Point> points_of(const Setup& setup, const Case& problem, long digits) {
  const std::string tenths = problem.structure
                                 ? "0,L/10,L/5,3*L/10,2*L/5,L/2,3*L/5,7*L/10,4*L/5,9*L/10,L"
                                 : "0,0.1,0.2,0.3,0.4,0.5,0.6,0.7,0.8,0.9,1";
  // Within a thin layer, points differ only after as many digits as eps has zeros.
  const long x_digits =
      digits + digits_for_bits(detail::bits_below_one(problem.problem.eps.enclose()) + 1);
  return at_place("--at", [&] {
    std::vector<Point> points;
    for (const std::string& text : split_list(setup.options.get("at", tenths))) {
      const Expression x = problem.point(text);
      const Expression physical = x * problem.length();
      points.push_back(
          {x, Cell::number(setup.options.has("at") ? text : detail::quote(physical.value<Mpfr>()),
                           decimal_of(text, physical, x_digits))});
    }
    return points;
  });
}

ProblemSource single_problem(const Setup& setup, bool needs_load) {
  setup.require_single({"eps"});
  return setup.problems(needs_load).front();
}

Reference prove_reference(const Setup& setup, const Problem& problem, int digits) {
  const auto start = std::chrono::steady_clock::now();
  const auto progress = [&](const std::string& step) {
    const auto seconds =
        std::chrono::duration_cast<std::chrono::seconds>(std::chrono::steady_clock::now() - start)
            .count();
    if (seconds > 0 || digits >= 400)
      setup.console.err << fmt::format("balfem: after {} s, {}\n", seconds, step) << std::flush;
  };
  const double effort = at_place("--effort", [&] {
    return Expression::parse(setup.options.get("effort", "1"), {}).value<double>();
  });
  return reference(problem, digits, {effort, progress});
}

LoadedReference load_reference(const Setup& setup) {
  setup.refuse({"problem", "eps", "f", "a", "c", "exact", "example", "left", "right", "ring"},
               "the file of --load holds the problem");
  const std::string path = setup.options.get("load");
  const std::string text = read_text(path, setup.console.in);
  return at_place(path, [&] {
    SavedReference saved = parse_reference(text);
    auto subject = std::make_shared<Subject>(saved.source);
    return LoadedReference{
        subject, Reference(subject->problem, std::move(saved.spline), saved.digits), saved.digits};
  });
}

Json with_envelope(const Setup& setup, const Json& result) {
  Json json = {{"format", 1},
               {"version", version()},
               {"command", setup.options.command},
               {"inputs", setup.inputs()}};
  json.update(result);
  return json;
}

std::string heading(const Case& problem) {
  return problem.source.describe() + (problem.structure ? " (eps = " + problem.eps_text + ")" : "");
}

Json parameters_json(const Case& problem, const Discretisation& choice, long digits) {
  const Expression& eps = problem.problem.eps;
  return {{"eps", decimal_of(problem.structure ? "" : problem.eps_text, eps, digits)},
          {"N", choice.N},
          {"p", choice.p},
          {"lambda", decimal_of("", choice.lambda_at(eps), digits)},
          {"sigma", decimal_of("", choice.sigma_at(eps), digits)}};
}

std::string parameters_text(const Case& problem, const Discretisation& choice) {
  const Expression& eps = problem.problem.eps;
  return fmt::format("p = {}, lambda = {}, sigma = {}", choice.p,
                     detail::quote(choice.lambda_at(eps).value<Mpfr>()),
                     detail::quote(choice.sigma_at(eps).value<Mpfr>()));
}

Cell rate_cell(const Mpfr& before, const Mpfr& now, const Mpfr& ratio, long digits) {
  const bool defined = before > 0 && now > 0 && ratio > 0 && ratio != 1 && detail::is_finite(ratio);
  return defined ? Cell::fixed(log(before / now) / log(ratio), digits) : Cell::none();
}

Cell bound_cell(const Json& bounds, bool upper) {
  const std::string text = bounds.at(upper ? "upper" : "lower");
  Ball bound;
  arb_set_str(bound.get(), text.c_str(), Precision::bits());
  return Cell::number(upper ? upper_decimal(bound, 10) : lower_decimal(bound, 10), text);
}

std::optional<std::string> output_path(const Setup& setup, const std::string& option) {
  if (!setup.options.has(option)) return std::nullopt;
  const std::string path = setup.options.get(option);
  if (option == "plot" && !lower(path).ends_with(".svg"))
    throw InputError("--plot: plots are SVG, so the name must end in .svg, unlike " +
                     excerpt(path));
  std::vector<std::string> inputs = setup.options.operands;
  inputs.insert(inputs.end(), {setup.options.get("problem"), setup.options.get("nodes"),
                               setup.options.get("journal")});
  for (const std::string& input : inputs) {
    std::error_code missing;
    if (std::filesystem::equivalent(path, input, missing))
      throw InputError(
          fmt::format("--{}: {} is an input of this run, and would be overwritten", option, path));
  }
  require_writable(path);
  return path;
}

}  // namespace balfem::cli
