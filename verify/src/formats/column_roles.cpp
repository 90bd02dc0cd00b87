#include "column_roles.hpp"

#include <algorithm>

#include "balfem/verify/formats/text.hpp"
#include "column_names.hpp"

namespace balfem::formats {
namespace {

/// The name in a text such as "-w/1000", and the factor that the rest of it makes.
/// @param is_name tells the names; the longest one is taken
std::optional<std::pair<std::string, Expression>> split_factor(
    const std::string& text, const std::function<bool(const std::string&)>& is_name) {
  constexpr std::size_t longest_item = 200;
  for (std::size_t length = text.size(); length > 0 && text.size() <= longest_item; --length) {
    for (std::size_t start = 0; start + length <= text.size(); ++start) {
      const std::string before = text.substr(0, start);
      const std::string after = text.substr(start + length);
      const std::string name(trim(text.substr(start, length)));
      if (!(before.empty() || before == "-" || before.ends_with('*')) ||
          !(after.empty() || after[0] == '*' || after[0] == '/') || !is_name(name))
        continue;
      const Expression factor = Expression::parse(fmt::format("{}1{}", before, after), {});
      if (!(abs(factor.enclose()) > 0) || !factor.enclose().is_finite())
        throw InputError("the factor in " + excerpt(text) + " must be finite and not zero");
      return std::pair(name, factor);
    }
  }
  return std::nullopt;
}

bool is_constant(const SheetColumn& column) {
  return column.entries.size() > 1 && std::ranges::all_of(column.entries, [&](const Entry& entry) {
           return entry.text == column.entries[0].text;
         });
}

class RoleChooser {
 public:
  RoleChooser(const Sheet& sheet, const ColumnRequest& request) : sheet_(sheet), request_(request) {
    for (std::size_t i = 0; i < sheet.columns.size(); ++i) {
      meanings_.push_back(meaning_of(sheet.columns[i].heading, request));
      if (!sheet.columns[i].is_index) data_columns_.push_back(i);
    }
    // Beside a u1, a u2 is a component or a run.
    const auto heading_of = [](const SheetColumn& column) { return lower(column.heading); };
    const auto second = std::ranges::find(sheet.columns, "u2", heading_of);
    if (request.spelling == nullptr && second != sheet.columns.end() &&
        std::ranges::count(sheet.columns, "u1", heading_of) > 0)
      meanings_[static_cast<std::size_t>(second - sheet.columns.begin())] = {};
  }

  std::vector<ColumnSource> run() {
    if (request_.hints.columns) {
      at_place("--columns", [&] { take_list(*request_.hints.columns); });
    } else if (sheet_.has_header && !(request_.names.size() == 1 && data_columns_.size() == 1)) {
      take_header();
    } else {
      take_default_order();
    }
    std::ranges::sort(roles_, {}, &ColumnSource::column);
    return std::move(roles_);
  }

 private:
  [[noreturn]] void refuse(const std::string& cause) const { refuse_line(sheet_.line, cause); }
  [[nodiscard]] std::string quoted(std::size_t column) const {
    return excerpt(sheet_.columns[column].heading);
  }
  [[nodiscard]] const ColumnSource* role_named(const std::string& name) const {
    const auto found = std::ranges::find(roles_, name, &ColumnSource::name);
    return found == roles_.end() ? nullptr : &*found;
  }
  [[nodiscard]] bool is_complete() const {
    return roles_.size() >= least_columns(request_) &&
           (request_.key.empty() || role_named(request_.key) != nullptr);
  }

  void take_default_order() {
    if (data_columns_.size() > request_.by_default) {
      refuse(fmt::format("there are {} columns and no header that names them; add one{}",
                         data_columns_.size(), or_option(request_, "--columns")));
    }
    for (const std::size_t column : data_columns_)
      roles_.push_back({column, request_.names[roles_.size()]});
    if (!is_complete())
      refuse("there is only one column; add that of " + request_.key +
             or_option(request_, "its values with --at"));
  }

  /// Adds the column whose heading fits the name best, if one does.
  void take_by_heading(const std::string& name) {
    std::vector<std::size_t> best;
    for (const Fit fit : {Fit::plain, Fit::loose, Fit::exact_solution}) {
      if (!best.empty()) break;
      std::ranges::copy_if(data_columns_, std::back_inserter(best), [&](std::size_t i) {
        return meanings_[i].name == name && meanings_[i].fit == fit &&
               std::ranges::count(roles_, i, &ColumnSource::column) == 0;
      });
      // Of y and uy, or of s and z, a constant one is a coordinate.
      const auto constant = [&](std::size_t i) { return is_constant(sheet_.columns[i]); };
      if (fit == Fit::loose && !std::ranges::all_of(best, constant)) std::erase_if(best, constant);
    }
    if (best.empty()) return;
    const auto pick = [&](std::size_t column) {
      return or_option(request_,
                       fmt::format("a pick such as --columns {}=col{}", name, column + 1));
    };
    if (best.size() > 1)
      refuse(fmt::format("two columns are named {}: {} and {}; rename one{}", name, quoted(best[0]),
                         quoted(best[1]), pick(best[1])));
    if (lower(sheet_.columns[best[0]].heading) == "y" && is_constant(sheet_.columns[best[0]]) &&
        data_columns_.size() > 2)
      refuse("the constant column y could be a coordinate or a result; rename it" +
             or_option(request_, "--columns"));
    if (has_factor(meanings_[best[0]].unit))
      refuse(fmt::format("{} has a factor, and nothing is converted; apply it{}", quoted(best[0]),
                         or_option(request_, fmt::format("it as in --columns '{}=1e-3*col{}'", name,
                                                         best[0] + 1))));
    const auto unknown = std::ranges::find_if(
        data_columns_, [&](std::size_t i) { return meanings_[i].name.empty(); });
    if (meanings_[best[0]].fit == Fit::exact_solution && unknown != data_columns_.end()) {
      refuse(
          fmt::format("{} is an exact solution, and {} may be the result to test; name that {}{}",
                      quoted(best[0]), quoted(*unknown), name, pick(*unknown)));
    }
    roles_.push_back({best[0], name});
  }

  void take_header() {
    const auto is_x = [](const SheetColumn& column) {
      return meaning_of(column.heading, {{"x"}, 1}).fit == Fit::plain;
    };
    if (request_.key.empty() && std::ranges::any_of(sheet_.columns, is_x))
      refuse("the table has its own x; leave out --at, or pick the values with --columns");
    for (const std::string& name : request_.names) take_by_heading(name);
    if (!is_complete()) {
      std::vector<std::string> others = request_.names;
      std::erase(others, request_.key);
      const bool lacks_only_x = !roles_.empty() && role_named(request_.key) == nullptr &&
                                data_columns_.size() == roles_.size();
      refuse(fmt::format(
          "the header {} does not name {}{}{}; rename the columns{}",
          excerpt(join(sheet_.headings(), ",")), request_.key,
          request_.key.empty() || others.empty() ? "" : " and ",
          others.empty() ? "" : "one of " + join(others, ", "),
          or_option(request_, lacks_only_x ? "the values of x with --at" : "--columns")));
    }
    check_units();
  }

  /// Nothing is converted, so a deflection must be in the unit of x, and a slope in radians.
  void check_units() const {
    const auto unit_of = [&](const ColumnSource* role) {
      return role != nullptr ? meanings_[role->column].unit : "";
    };
    const auto refuse_unit = [&](const ColumnSource& role, const std::string& wanted,
                                 const Expression& factor) {
      if ((factor - 1).is_zero()) return;
      std::vector<ColumnSource> sources = roles_;
      sources[static_cast<std::size_t>(&role - roles_.data())].factor = factor;
      refuse(
          fmt::format("{} is in {}, but {}; scale it with --columns '{}', or leave out the factor "
                      "if the problem has these units",
                      role.name, unit_of(&role), wanted, picks_text(sources)));
    };
    const std::string of_x = unit_of(role_named("x"));
    const auto x_unit = metres_in(of_x);
    if (const auto unit = metres_in(unit_of(role_named("w"))); unit && x_unit)
      refuse_unit(*role_named("w"), "x is in " + of_x, *unit / *x_unit);
    if (const auto unit = radians_in(unit_of(role_named("slope"))))
      refuse_unit(*role_named("slope"), "a slope is in rad", *unit);
  }

  /// The column with this heading, with or without its unit, or the one called col1, col2, ...
  [[nodiscard]] std::optional<std::size_t> column_called(const std::string& name) const {
    using Call = std::function<std::string(std::size_t)>;
    const Call whole = [&](std::size_t i) { return sheet_.columns[i].heading; };
    const Call bare = [&](std::size_t i) {
      return lower(trim(whole(i).substr(0, whole(i).find_first_of("(["))));
    };
    const Call numbered = [](std::size_t i) { return fmt::format("col{}", i + 1); };
    for (const auto& [call, wanted] :
         {std::pair(whole, name), {bare, lower(name)}, {numbered, lower(name)}}) {
      std::vector<std::size_t> found;
      for (std::size_t i = 0; i < sheet_.columns.size() && !name.empty(); ++i) {
        if (call(i) == wanted) found.push_back(i);
      }
      if (found.size() > 1)
        throw InputError(fmt::format("{} fits two columns; write col{} or col{}", excerpt(name),
                                     found[0] + 1, found[1] + 1));
      if (!found.empty()) return found[0];
    }
    return std::nullopt;
  }

  /// The column's name in a text such as "-UY/1000", and its factor.
  [[nodiscard]] std::optional<std::pair<std::string, Expression>> split_heading(
      const std::string& text) const {
    return split_factor(text,
                        [&](const std::string& name) { return column_called(name).has_value(); });
  }

  [[nodiscard]] std::string name_for(const std::string& written) const {
    const std::string name = meaning_of(written, request_).name;
    return name.empty() ? request_.names[choose(written, request_.names, "column")] : name;
  }

  /// The place of the '=' in a pick such as w=UY; one within brackets belongs to a heading.
  static std::size_t equals_sign(const std::string& item) {
    return item.substr(0, item.find_first_of("([")).find('=');
  }

  void take_list(const std::vector<std::string>& items) {
    const auto is_pick = [](const std::string& item) {
      return equals_sign(item) != std::string::npos;
    };
    const auto is_heading = [&](const std::string& item) {
      return split_heading(item).has_value();
    };
    if (std::ranges::any_of(items, is_pick) ||
        (items.size() != sheet_.columns.size() && std::ranges::all_of(items, is_heading))) {
      std::ranges::for_each(items, [&](const std::string& item) { take_pick(item); });
      if (role_named(request_.key) == nullptr) take_key();
      if (!is_complete() && sheet_.has_header && role_named(request_.key) != nullptr)
        std::for_each(request_.names.begin() + 1, request_.names.end(),
                      [&](const std::string& name) { take_by_heading(name); });
    } else {
      take_in_order(items);
    }
    for (const ColumnSource& role : roles_) {
      if (role_named(role.name) != &role) throw InputError("two columns are named " + role.name);
    }
    if (!is_complete())
      throw InputError(request_.key.empty() ? "name at least one column"
                                            : "name x and at least one other column");
  }

  /// Where no pick names it: by the header, or else the first column.
  void take_key() {
    if (request_.key.empty()) return;
    if (sheet_.has_header) return take_by_heading(request_.key);
    if (std::ranges::count(roles_, data_columns_[0], &ColumnSource::column) == 0)
      roles_.push_back({data_columns_[0], request_.key});
  }

  void take_pick(const std::string& item) {
    const std::size_t sign = equals_sign(item);
    const std::string source(trim(item.substr(sign + 1)));
    const auto found = split_heading(source);
    if (!found) {
      throw InputError(fmt::format("there is no column {}{}; the file has col1 to col{}",
                                   excerpt(source), did_you_mean(source, sheet_.headings()),
                                   sheet_.columns.size()));
    }
    const std::size_t column = column_called(found->first).value();
    if (sign == std::string::npos && meanings_[column].name.empty())
      throw InputError(fmt::format("say what {} is, as in {}={}", excerpt(item),
                                   request_.names[least_columns(request_) - 1], item));
    roles_.push_back(
        {column,
         sign == std::string::npos ? meanings_[column].name : name_for(item.substr(0, sign)),
         found->second});
  }

  void take_in_order(const std::vector<std::string>& items) {
    const bool counts_index = items.size() == sheet_.columns.size();
    if (!counts_index && items.size() != data_columns_.size())
      throw InputError(fmt::format("it names {} columns, but the file has {}", items.size(),
                                   sheet_.columns.size()));
    for (std::size_t i = 0; i < items.size(); ++i) {
      if (items[i] == "-" || items[i] == "_" || lower(items[i]) == "skip") continue;
      const auto is_name = [&](const std::string& name) {
        return !meaning_of(name, request_).name.empty();
      };
      const auto [name, factor] =
          split_factor(items[i], is_name).value_or(std::pair(items[i], Expression(1)));
      roles_.push_back({counts_index ? i : data_columns_[i], name_for(name), factor});
    }
  }

  const Sheet& sheet_;
  const ColumnRequest& request_;
  std::vector<Meaning> meanings_;          ///< of each column
  std::vector<std::size_t> data_columns_;  ///< those that are no index
  std::vector<ColumnSource> roles_;
};

}  // namespace

std::vector<ColumnSource> roles_of(const Sheet& sheet, const ColumnRequest& request) {
  return RoleChooser(sheet, request).run();
}

std::string describe_roles(const Sheet& sheet, const std::vector<ColumnSource>& roles,
                           const ColumnRequest& request) {
  std::vector<std::string> parts;
  bool has_units = false;
  for (std::size_t i = 0; i < sheet.columns.size(); ++i) {
    const SheetColumn& column = sheet.columns[i];
    const auto role = std::ranges::find(roles, i, &ColumnSource::column);
    std::string part = role != roles.end() ? role->name : column.is_index ? "row names" : "-";
    if (role == roles.end() && !column.heading.empty()) continue;
    std::string source =
        column.heading.empty() || column.heading == part ? "" : excerpt(column.heading);
    if (role != roles.end() && !(role->factor - 1).is_zero())
      source += (source.empty() ? "times " : " times ") + to_string(role->factor);
    has_units =
        has_units || (source.ends_with('\'') && !meaning_of(column.heading, request).unit.empty());
    parts.push_back(source.empty() ? part : fmt::format("{} ({})", part, source));
  }
  return fmt::format("{} columns are taken as {}.{}",
                     sheet.has_header || request.hints.columns ? "The" : "There is no header: the",
                     join(parts, ", "), has_units ? " Units are not converted." : "");
}

}  // namespace balfem::formats
