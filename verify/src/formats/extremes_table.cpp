#include "extremes_table.hpp"

#include "balfem/verify/formats/text.hpp"

namespace balfem::formats {
namespace {

constexpr long place_digits = 7;
constexpr std::size_t max_listed_places = 2;

/// In the user's x.
struct Domain {
  Ball start;
  Ball end;
  Ball negligible;  ///< a distance from zero that is shown as none
};

std::string place_text(const Ball& place, const Domain& domain) {
  if (place.contains(0) && abs(place) < domain.negligible) return "0";
  std::string rounded = place.lower().str(place_digits);
  if (rounded == place.upper().str(place_digits)) return rounded;
  const Ball& from = place > domain.start ? place : domain.start;
  return (from.is_zero() ? "0" : lower_decimal(from, place_digits)) + " to " +
         upper_decimal(place < domain.end ? place : domain.end, place_digits);
}

std::string places_text(const std::vector<Ball>& places, const Domain& domain) {
  std::vector<std::string> texts;
  for (const Ball& place : places) {
    std::string text = place_text(place, domain);
    if (texts.empty() || texts.back() != text) texts.push_back(std::move(text));
  }
  if (texts.size() <= max_listed_places) return join(texts, " or ");
  return fmt::format("{} or {} more", texts.front(), texts.size() - 1);
}

}  // namespace

std::string point_in(const Ball& place, long digits) {
  if (place.contains(0)) return "0";
  return place.is_accurate(bits_for_digits(place_digits + 1)) ? certain_decimal(place, digits)
                                                              : to_decimal(place.mid(), digits);
}

void add_extremes(Document& document, const StatedProblem& problem,
                  const std::vector<Extremes>& extremes, const std::string& title,
                  const ExtremesFormat& format) {
  const Ball eps = problem.problem.eps.enclose();
  const auto guard =
      Precision::from_bits(bits_for_digits(format.digits + table_digits) + bits_below_one(eps));
  const Ball length = problem.length().enclose();
  const Domain domain{problem.start().enclose(), problem.coordinate(1).enclose(),
                      ldexp(length * min(eps, 1), -bits_for_digits(place_digits))};
  Table table{title, {"quantity", "min", "at x", "max", "at x"}};
  for (std::size_t i = 0; i < extremes.size(); ++i) {
    const std::string name = problem.quantity_names()[i];
    std::vector<Cell>& row = table.rows.emplace_back(1, name);
    for (auto [key, extremum] :
         {std::pair("min", extremes[i].min), std::pair("max", extremes[i].max)}) {
      for (Ball& place : extremum.places) place = domain.start + place * length;
      Json& json = document.json["extremes"][name][key] = format.json(extremum, i);
      for (const Ball& place : extremum.places) {
        Json& bounds = json["places"].emplace_back(lower_upper(place, format.digits));
        if (domain.start.is_zero() && !(place > 0)) bounds["lower"] = "0";
      }
      row.insert(row.end(), {format.cell(extremum.value, i),
                             Cell::number(places_text(extremum.places, domain))});
    }
  }
  document.tables.push_back(std::move(table));
}

}  // namespace balfem::formats
