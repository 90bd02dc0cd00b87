#include "balfem/verify/formats/text.hpp"

#include <algorithm>

namespace balfem::formats {

std::string_view trim(std::string_view text) {
  const std::size_t first = text.find_first_not_of(" \t\r\n");
  return first == std::string_view::npos
             ? std::string_view()
             : text.substr(first, text.find_last_not_of(" \t\r\n") - first + 1);
}

std::string lower(std::string_view text) {
  std::string result(text);
  for (char& c : result) c = c >= 'A' && c <= 'Z' ? static_cast<char>(c - 'A' + 'a') : c;
  return result;
}

std::string join(const std::vector<std::string>& parts, std::string_view separator) {
  return fmt::format("{}", fmt::join(parts, separator));
}

std::string replace_all(std::string text, std::string_view from, std::string_view to) {
  std::size_t found = text.find(from);
  if (found == std::string::npos) return text;
  std::string result;
  std::size_t done = 0;
  for (; found != std::string::npos; done = found + from.size(), found = text.find(from, done)) {
    result.append(text, done, found - done).append(to);
  }
  return result.append(text, done);
}

std::string excerpt(std::string_view text) {
  std::string result(text.substr(0, 60));
  std::ranges::replace_if(
      result, [](char c) { return static_cast<unsigned char>(c) < ' ' || c == 127; }, ' ');
  return "'" + result + (text.size() > 60 ? "...'" : "'");
}

std::vector<std::string> split_list(std::string_view text) {
  std::vector<std::string> items;
  std::size_t start = 0;
  long depth = 0;
  for (std::size_t i = 0; i <= text.size(); ++i) {
    if (i < text.size() && (text[i] != ',' || depth > 0)) {
      depth += static_cast<long>(text[i] == '(') - static_cast<long>(text[i] == ')');
      continue;
    }
    items.emplace_back(trim(text.substr(start, i - start)));
    if (items.back().empty()) throw InputError("a value is missing in " + excerpt(text));
    start = i + 1;
  }
  return items;
}

std::size_t choose(std::string_view word, const std::vector<std::string>& choices,
                   std::string_view what) {
  const std::string wanted = lower(trim(word));
  const auto found = std::ranges::find_if(
      choices, [&](const std::string& choice) { return lower(choice) == wanted; });
  if (found != choices.end()) return static_cast<std::size_t>(found - choices.begin());
  throw InputError(fmt::format("unknown {} {}{}; the choices are {}", what, excerpt(word),
                               did_you_mean(wanted, choices), join(choices, ", ")));
}

}  // namespace balfem::formats
