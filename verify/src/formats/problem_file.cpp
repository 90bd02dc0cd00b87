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
        if (text_of(node) != "1")
          throw InputError(place(node) +
                           ": this version of balfem reads problem files of format 1 only");
      } else if (section == nullptr) {
        read_entry(key.str(), node);
      } else if (lower(key.str()).starts_with("ring")) {
        throw InputError(
            fmt::format("{}: rings belong in the problem's table: write [[{}.rings]], or rings = "
                        "[...] within it",
                        place(node), word_for(source_.kind, kind_names())));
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

  void read_entry(std::string_view written, const toml::node& node) {
    std::vector<std::string> keys = keys_of(source_.kind);
    keys.emplace_back("rings");
    const std::string key =
        lower(written) == "ring"
            ? "rings"
            : keys[at_place(place(node), [&] { return choose(written, keys, "key"); })];
    if (key != "rings") {
      if (!source_.values.emplace(key, Written{text_of(node), place(node)}).second)
        throw InputError(fmt::format("{}: the key '{}' is given twice", place(node), key));
    } else if (const auto* list = node.as_array()) {
      for (const toml::node& ring : *list) read_ring(ring);
    } else {
      read_ring(node);
    }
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
