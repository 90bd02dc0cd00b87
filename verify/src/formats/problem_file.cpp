#include "balfem/verify/formats/problem_file.hpp"

#define TOML_ENABLE_FORMATTERS 0
#include <toml++/toml.h>

#include "balfem/verify/formats/files.hpp"
#include "balfem/verify/formats/text.hpp"

namespace balfem::formats {
namespace {

constexpr std::size_t max_problem_bytes = std::size_t{1} << 20;

/// toml++ recurses once for each part of a dotted key, and has no limit of its own. A key is on one
/// line, and its points are parted by words and quoted strings only.
void refuse_deep_keys(std::string_view text, const std::string& name) {
  constexpr int most_parts = 16;
  int parts = 1;
  std::size_t line = 1;
  for (std::size_t i = 0; i < text.size(); ++i) {
    const char c = text[i];
    if (c == '#') i = std::min(text.find('\n', i), text.size()) - 1;
    if (c == '"' || c == '\'') {
      const std::string quote(text.substr(i).starts_with(std::string(3, c)) ? 3 : 1, c);
      for (i += quote.size(); i < text.size() && !text.substr(i).starts_with(quote); ++i) {
        if (text[i] == '\\' && c == '"') ++i;
        if (i < text.size() && text[i] == '\n') ++line;
      }
      // A long string may end in further quotes.
      while (quote.size() > 1 && i + 1 < text.size() && text[i + 1] == c) ++i;
    }
    if (c == '\n') ++line;
    if (c == '\n' || c == '=' || c == ',') parts = 1;
    if (c == '.' && ++parts > most_parts)
      throw LimitError(
          fmt::format("{}:{}: a key is limited to {} dotted parts", name, line, most_parts));
  }
}

class ProblemFile {
 public:
  ProblemFile(const std::string& text, const std::string& name) : text_(text), name_(name) {
    source_.place = name;
  }

  ProblemSource read(const toml::table& root) {
    const toml::table* section = nullptr;
    for (const auto& [key, node] : root) {
      if (!node.is_table()) continue;
      if (lower(key.str()) == "parameters") {
        read_parameters(node);
        continue;
      }
      if (section != nullptr)
        throw InputError(place(node) + ": a file holds one problem, but this is a second table");
      const std::string_view name = key.str();
      source_.kind = static_cast<ProblemKind>(
          at_place(place(node), [&] { return choose(name, kind_names(), "table"); }));
      source_.place = place(node);
      section = node.as_table();
    }
    for (const auto& [key, node] : root) {
      if (lower(key.str()) == "format") {
        if (text_of(node) != "1" && text_of(node) != "2")
          throw InputError(place(node) +
                           ": this version of balfem reads problem files of formats 1 and 2 only");
      } else if (lower(key.str()) == "parameters" && node.is_table()) {
        continue;
      } else if (section == nullptr) {
        read_entry(key.str(), node);
      } else if (const std::string list = list_key(key.str()); !list.empty()) {
        throw InputError(fmt::format(
            "{0}: {2} belong in the problem's table: write [[{1}.{2}]], or {2} = [...] within it",
            place(node), word_for(source_.kind, kind_names()), list));
      } else if (!node.is_table()) {
        throw InputError(fmt::format("{}: the key {} stands above the problem's table", place(node),
                                     excerpt(key.str())));
      }
    }
    if (section != nullptr) {
      for (const auto& [key, node] : *section) read_entry(key.str(), node);
    }
    return source_;
  }

 private:
  [[nodiscard]] std::string place(const toml::node& node) const {
    return fmt::format("{}:{}", name_, node.source().begin.line);
  }

  [[nodiscard]] std::string text_of(const toml::node& node) const {
    if (const auto* string = node.as_string()) return string->get();
    if (const auto* integer = node.as_integer()) return std::to_string(integer->get());
    if (!node.is_floating_point())
      throw InputError(place(node) + ": expected a number, or an expression in quotes");
    // toml++ has rounded the number to a double, so it is read again where it stands.
    std::size_t at = 0;
    for (std::size_t line = 1; line < node.source().begin.line; ++line)
      at = text_.find('\n', at) + 1;
    for (std::size_t column = 1; column < node.source().begin.column && at < text_.size();
         ++column) {
      do ++at;
      while (at < text_.size() && (static_cast<unsigned char>(text_[at]) & 0xC0U) == 0x80U);
    }
    const std::string written =
        text_.substr(at, text_.find_first_not_of("0123456789.eE+-_", at) - at);
    if (written.find_first_of("0123456789") == std::string::npos)
      throw InputError(place(node) + ": the number is not finite");
    return replace_all(written, "_", "");
  }

  /// "rings" or "points" for a key that names one of these lists; else nothing.
  static std::string list_key(std::string_view written) {
    for (const std::string& item : {std::string("ring"), std::string("point")}) {
      if (lower(written) == item || lower(written) == item + "s") return item + "s";
    }
    return {};
  }

  /// A formula, or a list of pairs as the text that split_pairs() reads.
  [[nodiscard]] std::string formula_of(const toml::node& node) const {
    if (!node.is_array()) return text_of(node);
    std::vector<std::string> pairs;
    for (const toml::node& item : *node.as_array()) {
      const toml::array* pair = item.as_array();
      if (pair == nullptr || pair->size() != 2)
        throw InputError(place(item) +
                         ": expected a number, an expression in quotes, or a list of pairs such as "
                         "[[0, 1], [2, 3]]");
      pairs.push_back(fmt::format("[{}, {}]", text_of(pair->front()), text_of(pair->back())));
    }
    return "[" + join(pairs, ", ") + "]";
  }

  void read_entry(std::string_view written, const toml::node& node) {
    std::vector<std::string> keys = keys_of(source_.kind);
    keys.insert(keys.end(), {"rings", "points", "parameters"});
    std::string key = list_key(written);
    if (key.empty())
      key = keys[at_place(place(node), [&] { return choose(written, keys, "key"); })];
    const auto read_item = [&](const toml::node& item) {
      key == "rings" ? read_ring(item) : read_point(item);
    };
    if (key == "parameters") {
      read_parameters(node);
    } else if (list_key(key).empty()) {
      if (!source_.values.emplace(key, Written{formula_of(node), place(node)}).second)
        throw InputError(fmt::format("{}: the key '{}' is given twice", place(node), key));
    } else if (const auto* list = node.as_array()) {
      for (const toml::node& item : *list) read_item(item);
    } else {
      read_item(node);
    }
  }

  void read_parameters(const toml::node& node) {
    if (!node.is_table())
      throw InputError(place(node) +
                       ": the parameters are a table, as in [parameters] and E = 210e9");
    for (const auto& [key, value] : *node.as_table()) {
      if (!source_.parameters.emplace(key.str(), Written{text_of(value), place(value)}).second)
        throw InputError(
            fmt::format("{}: the parameter {} is given twice", place(value), excerpt(key.str())));
    }
  }

  void read_point(const toml::node& node) {
    if (!node.is_table())
      return source_.points.push_back(split_point({text_of(node), place(node)}));
    std::vector<std::pair<std::string, std::string>> entries;
    for (const auto& [key, value] : *node.as_table()) {
      const bool is_flag = lower(key.str()) == "hinge" && value.is_boolean();
      entries.emplace_back(key.str(),
                           is_flag ? fmt::to_string(value.as_boolean()->get()) : text_of(value));
    }
    source_.points.push_back(point_from(entries, place(node)));
  }

  void read_ring(const toml::node& node) {
    if (!node.is_table()) return source_.rings.push_back(split_ring({text_of(node), place(node)}));
    std::array<std::optional<std::string>, 2> parts;
    for (const auto& [key, value] : *node.as_table()) {
      const std::string_view name = key.str();
      auto& part = parts[at_place(place(value), [&] {
        return choose(name, {"at", "load"}, "key of a ring");
      })];
      if (part)
        throw InputError(fmt::format("{}: the key {} is given twice", place(value), excerpt(name)));
      part = text_of(value);
    }
    if (!parts[0] || !parts[1])
      throw InputError(place(node) + ": a ring needs both keys, as in { at = 0.5, load = 1 }");
    source_.rings.push_back({*parts[0], *parts[1], place(node)});
  }

  const std::string& text_;
  const std::string& name_;
  ProblemSource source_;
};

}  // namespace

ProblemSource parse_problem_file(const std::string& text, const std::string& name) {
  if (text.size() > max_problem_bytes)
    throw LimitError(name + ": a problem file is limited to 1 MiB");
  refuse_deep_keys(text, name);
  try {
    const toml::table root = toml::parse(text, name);
    if (root.empty()) throw InputError(name + ": the file holds no problem");
    return ProblemFile(text, name).read(root);
  } catch (const toml::parse_error& error) {
    throw InputError(
        fmt::format("{}:{}: {} (in TOML a decimal has a digit on each side of its point, and words "
                    "and expressions stand in quotes)",
                    name, error.source().begin.line, error.description()));
  }
}

StatedProblem read_problem_file(const std::string& path) {
  return StatedProblem(parse_problem_file(read_text(path), path));
}

}  // namespace balfem::formats
