// The ways of other languages, and of print, to write what the parser reads.
#include <algorithm>
#include <cctype>

#include "balfem/expression/expression.hpp"

namespace balfem {

std::string plain_spelling(std::string_view text) {
  static const std::vector<std::pair<std::string_view, std::string_view>> signs = {
      {".^", "^"},    {".*", "*"},   {"./", "/"},     {"−", "-"},     {"–", "-"},   {"×", "*"},
      {"·", "*"},     {"⋅", "*"},    {"÷", "/"},      {"≤", "<="},    {"≥", ">="},  {"²", "^2"},
      {"³", "^3"},    {"⁴", "^4"},   {"π", "pi"},     {"ε", "eps"},   {"ϵ", "eps"}, {"λ", "lambda"},
      {"σ", "sigma"}, {"√", "sqrt"}, {"\u00A0", " "}, {"\u2009", " "}};
  constexpr std::array<std::string_view, 8> modules = {"np.",    "numpy.", "math.",   "sp.",
                                                       "sympy.", "mp.",    "mpmath.", "std::"};
  const auto ends_in_word = [](std::string_view part) {
    return !part.empty() &&
           (std::isalnum(static_cast<unsigned char>(part.back())) != 0 || part.back() == '.');
  };
  std::string result;
  bool after_sign = false;
  while (!text.empty()) {
    const auto* module =
        std::ranges::find_if(modules, [&](auto name) { return text.starts_with(name); });
    if (module != modules.end() && !ends_in_word(result) && text.size() > module->size() &&
        std::isalpha(static_cast<unsigned char>(text[module->size()])) != 0)
      text.remove_prefix(module->size());
    const auto sign =
        std::ranges::find_if(signs, [&](const auto& each) { return text.starts_with(each.first); });
    const bool is_sign = sign != signs.end();
    const std::string_view plain = is_sign ? sign->second : text.substr(0, 1);
    // x²³ is not (x²)³, and is left for the parser to refuse.
    if (after_sign && is_sign && plain.starts_with('^') && result.size() > 1 &&
        result.end()[-2] == '^')
      return result.append(text);
    // Neither 2ε nor x²3 may run together.
    if ((is_sign || after_sign) && ends_in_word(result) && ends_in_word(plain.substr(0, 1)))
      result += ' ';
    result += plain;
    text.remove_prefix(is_sign ? sign->first.size() : 1);
    after_sign = is_sign;
  }
  return result;
}

}  // namespace balfem
