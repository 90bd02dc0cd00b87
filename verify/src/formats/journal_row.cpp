// A measurement as JSON, without loss.
#include "phrases.hpp"

namespace balfem::formats {
namespace {

Json hex_values(const NamedValues& values) {
  Json json = Json::object();
  for (const auto& [name, value] : values) json[name] = to_hex(value);
  return json;
}

NamedValues values_from(const Json& json) {
  NamedValues values;
  for (const auto& item : json.items()) values[item.key()] = from_hex(item.value());
  return values;
}

/// Release 1.0 kept the bounds as decimals only. They are rounded inwards far below their last
/// digit, so that a writer, which rounds outwards to no more digits, gives back what was proved.
Interval interval_from(const Json& json) {
  if (json.contains("exact")) return {from_hex(json["exact"].at(0)), from_hex(json["exact"].at(1))};
  const std::string lower = json.at("lower");
  const std::string upper = json.at("upper");
  const auto guard = Precision::from_bits(2 * bits_for_digits(std::ssize(upper)));
  return {Expression(lower).enclose().upper(), Expression(upper).enclose().lower()};
}

}  // namespace

Json to_json(const Measurement& measurement) {
  Json certified;
  if (!measurement.certified.empty()) certified = bounds_json(measurement.certified, table_digits);
  for (const auto& [norm, bounds] : measurement.certified)
    certified[norm]["exact"] = Json::array({to_hex(bounds.lower), to_hex(bounds.upper)});
  return {{"values", hex_values(measurement.values)},
          {"checks", hex_values(measurement.checks)},
          {"resolution", to_hex(measurement.resolution)},
          {"elements", count_json(measurement.elements)},
          {"against", measurement.against},
          {"certified", certified},
          {"order_only", measurement.is_order_only}};
}

Measurement measurement_from_json(const Json& json) {
  Measurement result{values_from(json.at("values")),
                     values_from(json.at("checks")),
                     from_hex(json.at("resolution")),
                     count_from(json.at("elements")),
                     json.at("against"),
                     {},
                     json.value("order_only", false)};
  for (const auto& norm : json.at("certified").items()) {
    if (!norm.value().is_null()) result.certified[norm.key()] = interval_from(norm.value());
  }
  return result;
}

}  // namespace balfem::formats
