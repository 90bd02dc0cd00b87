#include "mathematics.hpp"

#include <algorithm>
#include <cctype>
#include <map>
#include <optional>

#include "balfem/verify/formats/table.hpp"
#include "balfem/verify/formats/text.hpp"

namespace balfem::formats {
namespace {

struct Glyph {
  const char* latex;
  const char* unicode;
};

/// The longest signs come first.
const std::vector<std::pair<std::string_view, Glyph>>& signs() {
  static const std::vector<std::pair<std::string_view, Glyph>> all = {
      {"|||", {R"({|\!|\!|})", "|||"}},
      {"||", {R"({\|})", "‖"}},
      {"|", {"{|}", "|"}},
      {"<=", {R"(\le )", "≤"}},
      {">=", {R"(\ge )", "≥"}},
      {"->", {R"(\to )", "→"}},
      {"<", {"<", "&lt;"}},
      {">", {">", "&gt;"}},
      {"=", {"=", "="}},
      {"+", {"+", "+"}},
      {"-", {"-", "−"}},
      {"*", {R"(\cdot )", "·"}},
      {"[", {"[", "["}},
      {"]", {"]", "]"}},
      {"/", {"/", "/"}},
      {",", {",", ","}},
      {"(", {"(", "("}},
      {")", {")", ")"}},
      {" ", {" ", " "}}};
  return all;
}

const std::map<std::string, Glyph, std::less<>>& names() {
  static const std::map<std::string, Glyph, std::less<>> all = {
      {"eps", {R"(\varepsilon )", "ε"}}, {"lambda", {R"(\lambda )", "λ"}},
      {"sigma", {R"(\sigma )", "σ"}},    {"tau", {R"(\tau )", "τ"}},
      {"chi", {R"(\chi )", "χ"}},        {"alpha", {R"(\alpha )", "α"}},
      {"pi", {R"(\pi )", "π"}},          {"ln", {R"(\ln )", "ln"}},
      {"log", {R"(\ln )", "ln"}},        {"exp", {R"(\exp )", "exp"}},
      {"sin", {R"(\sin )", "sin"}},      {"cos", {R"(\cos )", "cos"}},
      {"min", {R"(\min )", "min"}},      {"max", {R"(\max )", "max"}},
      {"sqrt", {R"(\surd )", "√"}},      {"abs", {R"(\mathrm{abs})", "abs"}},
      {"log2", {R"(\log_2)", "log₂"}},   {"dist", {R"(\mathrm{dist})", "dist"}}};
  return all;
}

bool is_digit(char c) { return c >= '0' && c <= '9'; }
bool is_letter(char c) { return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z'); }

/// The length of the number at the start of a text, with its exponent.
std::size_t number_length(std::string_view text) {
  const auto digits_from = [&](std::size_t i) {
    return std::min(text.find_first_not_of("0123456789", i), text.size());
  };
  std::size_t end = digits_from(0);
  if (end + 1 < text.size() && text[end] == '.' && is_digit(text[end + 1]))
    end = digits_from(end + 1);
  if (end + 1 >= text.size() || text[end] != 'e') return end;
  const std::size_t first = end + (text[end + 1] == '-' || text[end + 1] == '+' ? 2 : 1);
  return digits_from(first) > first ? digits_from(first) : end;
}

std::size_t name_length(std::string_view text) {
  return static_cast<std::size_t>(
      std::ranges::find_if_not(text, [](char c) { return is_letter(c) || is_digit(c); }) -
      text.begin());
}

/// True if a word consists of numbers, signs, scripts and known names. Beside a power, a product or
/// a norm, any name will do.
bool is_formula(std::string_view word) {
  const bool has_operator = word.find_first_of("^*|") != std::string_view::npos;
  for (std::string_view rest = word; !rest.empty();) {
    std::size_t length = 1;
    if (is_digit(rest[0])) {
      length = number_length(rest);
    } else if (is_letter(rest[0])) {
      length = name_length(rest);
      const bool is_index = rest.size() < word.size() && word[word.size() - rest.size() - 1] == '_';
      const bool is_short = length == 1 || (length == 2 && is_digit(rest[1]));
      if (!is_short && !is_index && !has_operator && !names().contains(rest.substr(0, length)))
        return false;
    } else if (std::string_view("|<>=+-*/,()[]^_'~").find(rest[0]) == std::string_view::npos) {
      return false;
    }
    rest.remove_prefix(length);
  }
  // Words of prose, and options.
  return !word.empty() && word != "a" && word != "A" && word != "min" && word != "max" &&
         !word.starts_with("--") && !word.starts_with('\'');
}

/// Writes one formula. Every character that it copies is a letter or a digit.
class Setter {
 public:
  Setter(std::string_view text, Markup markup, int depth = 0)
      : rest_(text), markup_(markup), depth_(depth) {}

  std::string all() {
    std::string result;
    while (!rest_.empty()) result += next();
    return result;
  }

 private:
  /// TeX allows 255 groups in each other; no formula that a person reads comes near this.
  static constexpr int max_depth = 20;

  [[nodiscard]] bool is_latex() const { return markup_ == Markup::latex; }
  [[nodiscard]] std::string of(const Glyph& glyph) const {
    return is_latex() ? glyph.latex : glyph.unicode;
  }
  [[nodiscard]] std::string inner(std::string_view text) const {
    return Setter(text, markup_, depth_ + 1).all();
  }

  std::string_view take(std::size_t length) {
    const std::string_view taken = rest_.substr(0, length);
    rest_.remove_prefix(taken.size());
    return taken;
  }

  /// What is in the parentheses that the rest starts with, if it does and they close.
  std::optional<std::string_view> group() {
    int open = 0;
    for (std::size_t i = 0; i < rest_.size() && rest_[0] == '(' && depth_ < max_depth; ++i) {
      open += rest_[i] == '(' ? 1 : rest_[i] == ')' ? -1 : 0;
      if (open == 0) return take(i + 1).substr(1, i - 1);
    }
    return std::nullopt;
  }

  [[nodiscard]] std::string script(const std::string& text, bool raised) const {
    // The empty group keeps two scripts in a row apart.
    if (is_latex())
      return std::string(after_script_ ? "{}" : "") + (raised ? "^{" : "_{") + text + "}";
    if (markup_ == Markup::html)
      return raised ? "<sup>" + text + "</sup>" : "<sub>" + text + "</sub>";
    return fmt::format(R"(<tspan baseline-shift="{}" font-size="75%">{}</tspan>)",
                       raised ? "super" : "sub", text);
  }

  /// A power or an index: a sign, and then a number, a name with its arguments, or a group.
  std::string script_text() {
    std::string sign = rest_.starts_with('-') ? inner(take(1)) : "";
    const bool is_order = rest_.starts_with("(k)") || rest_.starts_with("(p+1)||");
    if (const auto grouped = group())
      return sign + (sign.empty() && !is_order ? inner(*grouped) : "(" + inner(*grouped) + ")");
    if (rest_.empty() || !(is_letter(rest_[0]) || is_digit(rest_[0]))) return sign;
    const std::string atom =
        inner(take(is_digit(rest_[0]) ? number_length(rest_) : name_length(rest_)));
    const auto arguments = group();
    return sign + atom + (arguments ? "(" + inner(*arguments) + ")" : "");
  }

  std::string number() {
    std::string text(take(number_length(rest_)));
    const std::size_t e = text.find('e');
    if (e == std::string::npos) return text;
    const std::size_t first = std::min(text.find_first_not_of("+-0", e + 1), text.size() - 1);
    const std::string factor =
        text.substr(0, e) == "1" ? "" : text.substr(0, e) + of({R"(\cdot)", "·"});
    after_script_ = false;
    const std::string power =
        script(inner((text[e + 1] == '-' ? "-" : "") + text.substr(first)), true);
    after_script_ = true;
    return factor + "10" + power;
  }

  std::string name() {
    const std::string text(take(name_length(rest_)));
    after_script_ = text == "log2";
    if (const auto argument =
            text == "abs" || (text == "sqrt" && is_latex()) ? group() : std::nullopt)
      return text == "abs" ? inner("|") + inner(*argument) + inner("|")
                           : R"(\sqrt{)" + inner(*argument) + "}";
    if (const auto known = names().find(text); known != names().end()) return of(known->second);
    if (rest_.starts_with('~')) {
      take(1);
      return is_latex() ? R"(\tilde{)" + text + "}" : text + "\u0303";
    }
    return text.size() > 1 && is_latex() ? R"(\mathrm{)" + text + "}" : text;
  }

  std::string next() {
    if (rest_[0] == '^' || rest_[0] == '_' || rest_.starts_with("**")) {
      const bool raised = take(rest_[0] == '*' ? 2 : 1) != "_";
      std::string text = script(script_text(), raised);
      after_script_ = true;
      return text;
    }
    if (rest_[0] == '\'') {
      const std::size_t count = take(rest_.find_first_not_of('\'')).size();
      std::string primes;
      for (std::size_t i = 0; i < count; ++i) primes += of({R"(\prime)", "′"});
      std::string text = is_latex() ? script(primes, true) : primes;
      after_script_ = true;
      return text;
    }
    if (rest_[0] != ' ') after_script_ = false;
    if (is_digit(rest_[0])) return number();
    if (is_letter(rest_[0])) return name();
    for (const auto& [sign, glyph] : signs()) {
      if (!rest_.starts_with(sign)) continue;
      take(sign.size());
      return of(glyph);
    }
    take(1);
    return of({R"(\sim )", "~"});
  }

  std::string_view rest_;
  Markup markup_;
  int depth_;
  bool after_script_ = false;
};

}  // namespace

std::string typeset(std::string_view text, Markup markup) {
  const auto escaped = [&](std::string_view words) {
    return markup == Markup::latex ? escape_latex(words) : escape_markup(words);
  };
  std::string result;
  std::string formula;
  const auto flush = [&] {
    if (formula.empty()) return;
    const std::string set = Setter(std::exchange(formula, ""), markup).all();
    result += markup == Markup::latex ? "$" + set + "$" : set;
  };
  for (bool first = true; !text.empty(); first = false) {
    const std::string_view whole = text.substr(0, text.find(' '));
    text.remove_prefix(std::min(whole.size() + 1, text.size()));
    // A comma stays in a formula while a parenthesis is open.
    const std::string so_far = formula + std::string(whole);
    const bool open = std::ranges::count(so_far, '(') > std::ranges::count(so_far, ')');
    const std::string_view word =
        whole.substr(0, whole.find_last_not_of(open ? ".;:" : ".,;:") + 1);
    const std::string plain = plain_spelling(word);
    const bool is_set = is_formula(plain) || (word == "a" && text.starts_with("= "));
    if (!is_set) flush();
    if (!first) (formula.empty() ? result : formula) += ' ';
    if (is_set) formula += plain;
    if (is_set && word.size() == whole.size()) continue;
    flush();
    result += escaped(is_set ? whole.substr(word.size()) : whole);
  }
  flush();
  return result;
}

}  // namespace balfem::formats
