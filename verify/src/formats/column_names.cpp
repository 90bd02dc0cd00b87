#include "column_names.hpp"

#include <algorithm>

#include "balfem/verify/formats/text.hpp"

namespace balfem::formats {
namespace {

using WordList = std::initializer_list<std::string_view>;

struct Spellings {
  std::string_view name;
  WordList plain;
  WordList loose;
};

// In lower case, without blanks and underscores.
const std::array<Spellings, 11> all_spellings = {
    {{"x",
      {},
      {"s", "z", "xi", "pos", "position", "coord", "coordinate", "xcoord", "xcoordinate", "depth",
       "height", "distance", "station", "nodes", "points", "points:0"}},
     {"u", {"uh"}, {"y", "w", "solution", "deflection", "displacement"}},
     {"du",
      {"u'", "uh'", "duh", "du/dx", "dudx", "ux", "uprime"},
      {"y'", "dy", "dy/dx", "dydx", "slope"}},
     {"v", {"vh"}, {}},
     {"dv", {"v'", "vh'", "dvh", "dv/dx", "dvdx", "vx", "vprime"}, {}},
     {"d2u",
      {"u''", "uh''", "ddu", "uxx", "d2u/dx2", "d2udx2", "d^2u/dx^2", "u2"},
      {"y''", "d2y/dx2"}},
     {"w",
      {"wh", "deflection"},
      {"y", "u", "uy", "uz", "defl", "disp", "displacement", "lateraldeflection",
       "radialdisplacement", "settlement"}},
     {"slope",
      {"w'", "dw", "dw/dx", "dwdx"},
      {"y'", "dy/dx", "rotation", "rot", "rotz", "theta", "θ", "phi", "φ", "angle"}},
     {"moment", {}, {"m", "mx", "my", "mz", "bendingmoment", "bm"}},
     {"shear", {}, {"qx", "vy", "vz", "shearforce", "sf"}},
     {"curvature", {}, {"w''", "kappa", "κ", "d2w/dx2"}}}};

const WordList words_for_computed = {"h",       "fem",       "fe",     "fd",       "fdm",  "num",
                                     "numeric", "numerical", "approx", "computed", "calc", "sol",
                                     "pred",    "predicted", "sim",    "discrete", "hat"};
const WordList words_for_exact = {"exact", "ex",       "ref",        "reference",
                                  "true",  "analytic", "analytical", "theory"};

bool has_word(WordList words, std::string_view word) { return std::ranges::count(words, word) > 0; }

/// A heading taken apart.
struct Heading {
  std::string stem;
  std::string unit = {};
  bool is_exact = false;
};

/// Takes out what stands in brackets: an argument, a unit or a remark.
Heading without_brackets(std::string text) {
  Heading heading{};
  for (std::size_t open = 0; (open = text.find_first_of("([", open)) != std::string::npos;) {
    const std::size_t close = std::min(text.find_first_of(")]", open), text.size());
    const std::string inside(trim(std::string_view(text).substr(open + 1, close - open - 1)));
    if (std::ranges::any_of(words_for_exact, [&](std::string_view word) {
          return lower(inside) == word || (word.size() > 4 && lower(inside).starts_with(word));
        })) {
      heading.is_exact = true;
    } else if (text[open] == '[' || is_unit(inside) || has_factor(inside)) {
      heading.unit = inside;
    }
    text.erase(open, close + 1 - open);
  }
  heading.stem = std::move(text);
  return heading;
}

/// "U_h(x)" is u, and "w_exact/mm" is w with a unit and a remark.
Heading taken_apart(std::string_view written) {
  // COMSOL appends the parameters of a run.
  std::string text(written.substr(0, written.find('@')));
  for (const auto& [from, to] :
       std::initializer_list<std::pair<const char*, const char*>>{{"′", "'"},
                                                                  {"’", "'"},
                                                                  {"″", "''"},
                                                                  {"\"", "''"},
                                                                  {"^(1)", "'"},
                                                                  {"^(2)", "''"},
                                                                  {"²", "^2"},
                                                                  {"$", ""},
                                                                  {"\\", ""},
                                                                  {"{", ""},
                                                                  {"}", ""}})
    text = replace_all(std::move(text), from, to);
  Heading heading = without_brackets(std::move(text));
  std::string_view rest = trim(heading.stem);
  if (const std::size_t last = rest.find_last_of("/_ ");
      last != std::string_view::npos && is_unit(rest.substr(last + 1))) {
    heading.unit = rest.substr(last + 1);
    rest = rest.substr(0, last);
  }
  std::string stem;
  while (!rest.empty()) {
    // A prime may follow a remark, as in u_h'.
    std::string_view word = rest.substr(0, std::max<std::size_t>(rest.find_first_of(" _.'/"), 1));
    if (word.size() > 2 && has_word({"u", "v", "w", "y"}, lower(word.substr(0, 1))) &&
        is_remark(word.substr(1)))
      word = word.substr(0, 1);
    rest.remove_prefix(word.size());
    heading.is_exact = heading.is_exact || has_word(words_for_exact, lower(word));
    // A number after an underscore or a point tells runs, or equal headings, apart.
    const bool is_run =
        !stem.empty() && word.find_first_not_of("0123456789") == std::string_view::npos;
    if (!is_remark(word) && !is_run && !has_word({" ", "_", "."}, word)) stem += word;
  }
  heading.stem = std::move(stem);
  return heading;
}

std::optional<Expression> look_up(const std::map<std::string, const char*>& sizes,
                                  const std::string& unit) {
  const auto found = sizes.find(unit);
  return found == sizes.end() ? std::nullopt : std::optional<Expression>(found->second);
}

}  // namespace

Meaning meaning_of(std::string_view heading, const ColumnRequest& request) {
  const auto is_wanted = [&](std::string_view name) {
    return std::ranges::count(request.names, name) > 0;
  };
  if (request.spelling != nullptr)
    return is_wanted(request.spelling(heading)) ? Meaning{request.spelling(heading), Fit::plain}
                                                : Meaning{};
  if (names_an_error(heading)) return {};
  const Heading parts = taken_apart(heading);
  std::string stem = lower(parts.stem);
  // For engineers V and Q are shear forces, but v may be a deflection and q a load.
  if ((parts.stem == "V" || parts.stem == "Q") && is_wanted("shear")) stem = "shearforce";
  if (heading.size() > 2 && is_remark(heading)) stem = is_wanted("w") ? "w" : "u";
  for (const Spellings& each : all_spellings) {
    const bool is_plain = stem == each.name || has_word(each.plain, stem);
    if (is_wanted(each.name) && (is_plain || has_word(each.loose, stem)))
      return {std::string(each.name),
              parts.is_exact ? Fit::exact_solution
              : is_plain     ? Fit::plain
                             : Fit::loose,
              parts.unit};
  }
  return {};
}

bool is_remark(std::string_view word) {
  return has_word(words_for_exact, lower(word)) || has_word(words_for_computed, lower(word));
}

bool names_an_error(std::string_view text) {
  return std::ranges::any_of(WordList{"err", "diff", "residual"}, [word = lower(text)](auto part) {
    return word.find(part) != std::string::npos;
  });
}

bool has_factor(std::string_view unit) {
  return unit.find('=') == std::string_view::npos &&
         (unit.find("10") != std::string_view::npos || lower(unit).find("1e") != std::string::npos);
}

bool is_mentioned(std::string_view heading, const ColumnRequest& request) {
  const auto names_it = [&](const std::string& item) {
    return !heading.empty() && item.find(heading) != std::string::npos;
  };
  return !meaning_of(heading, request).name.empty() ||
         (request.hints.columns && std::ranges::any_of(*request.hints.columns, names_it));
}

bool is_unit(std::string_view text) {
  if (text.starts_with('[') && text.ends_with(']')) return true;
  if (text.starts_with('(') && text.ends_with(')')) text = text.substr(1, text.size() - 2);
  return metres_in(std::string(text)) || radians_in(std::string(text)) ||
         has_word({"kN", "MN", "Nm", "kNm", "Nmm", "N/m", "kN/m", "lb", "lbf", "kip", "kips"},
                  text);
}

std::optional<Expression> metres_in(const std::string& unit) {
  static const std::map<std::string, const char*> metres = {
      {"km", "1000"},   {"m", "1"},          {"cm", "0.01"},      {"mm", "0.001"},
      {"um", "1e-6"},   {"\u00B5m", "1e-6"}, {"\u03BCm", "1e-6"}, {"nm", "1e-9"},
      {"in", "0.0254"}, {"inch", "0.0254"},  {"ft", "0.3048"}};
  return look_up(metres, unit);
}

std::optional<Expression> radians_in(const std::string& unit) {
  static const std::map<std::string, const char*> radians = {
      {"rad", "1"},      {"mrad", "0.001"},     {"mm/m", "0.001"}, {"%", "0.01"},
      {"deg", "pi/180"}, {"degrees", "pi/180"}, {"°", "pi/180"}};
  return look_up(radians, unit);
}

}  // namespace balfem::formats
