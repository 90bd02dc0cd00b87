#include "balfem/certify/constants.hpp"

#include "commands/shared.hpp"
#include "engine/parallel.hpp"
#include "io/text.hpp"

namespace balfem::cli {

Outcome run_constants(const Setup& setup) {
  setup.require_single({"N", "p", "lambda", "sigma", "precision"});
  const Case problem(single_problem(setup, false));
  const Discretisation choice =
      setup.discretisation(problem, setup.schemes().front(), setup.sizes({16}).front());
  const int digits = setup.scalars.front().digits;
  std::array<Ball, 2> constants;
  with_threads(setup.threads, [&] {
    for_each_index(2, [&](std::size_t i) {
      constants[i] =
          (i == 0 ? coercivity_constant : continuity_constant)(problem.problem, choice, digits);
    });
  });

  Outcome outcome{parameters_json(problem, choice, digits)};
  Table table{fmt::format("{}; {}, N = {}, {}. The best constants on the discrete space in the "
                          "balanced norm, proved in ball arithmetic:",
                          heading(problem), setup.describe(choice), choice.N,
                          parameters_text(problem, choice)),
              {"constant", "lower", "upper"}};
  for (std::size_t i = 0; i < 2; ++i) {
    const char* name = i == 0 ? "coercivity" : "continuity";
    const Json bounds = outcome.json[name] = lower_upper(constants[i], digits + 3);
    table.rows.push_back({name, Cell::number(bounds["lower"]), Cell::number(bounds["upper"])});
    if (constants[i].is_finite()) continue;
    outcome.remarks.push_back(fmt::format("The {} constant could not be enclosed.", name));
    outcome.status = some_undecided;
  }
  table.notes = outcome.remarks;
  if (constants[0] < 0) table.notes.emplace_back("The form is indefinite on this space.");
  if (setup.form == Form::standard) {
    table.notes.emplace_back(
        "The standard form is coercive in this norm only with a constant of about eps, though its "
        "errors on a Shishkin mesh look as good as the balanced form's.");
  }
  outcome.tables.push_back(std::move(table));
  return outcome;
}

}  // namespace balfem::cli
