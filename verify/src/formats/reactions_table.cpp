#include "reactions_table.hpp"

#include "phrases.hpp"

namespace balfem::formats {

void add_reactions(Document& document, const StatedProblem& problem,
                   const std::vector<Reaction>& reactions, long digits,
                   const ReactionFormat& format) {
  if (reactions.empty()) return;
  const auto guard = Precision::from_bits(bits_for_digits(digits + table_digits));
  const Ball force_unit = problem.structure ? problem.structure->force_unit.enclose() : Ball(1);
  const Ball couple_unit = force_unit * problem.length().enclose();
  std::vector<Expression> places;
  Mpfr largest = 0;
  for (const auto& [at, force, couple] : reactions) {
    places.push_back(at);
    largest = std::max({largest, abs(force.value_or(0)).lower(), abs(couple.value_or(0)).lower()});
  }
  const std::vector<StatedPoint> points = problem.points_at(places, digits);
  Table table{"Reactions, positive against a positive force or couple:", {"x", "force", "couple"}};
  for (std::size_t k = 0; k < reactions.size(); ++k) {
    Json& json = document.json["reactions"].emplace_back(Json{{"x", points[k].decimal}});
    std::vector<Cell>& row = table.rows.emplace_back(1, point_cell(points[k]));
    const auto add = [&](const char* key, const std::optional<Ball>& value, const Ball& unit,
                         Quantity quantity) {
      Cell& cell = row.emplace_back(Cell::none());
      json[key] = nullptr;
      if (value) std::tie(cell, json[key]) = format(*value * unit, quantity, Ball(largest) * unit);
    };
    add("force", reactions[k].force, force_unit, Quantity::shear);
    add("couple", reactions[k].couple, couple_unit, Quantity::moment);
  }
  document.tables.push_back(std::move(table));
}

}  // namespace balfem::formats
