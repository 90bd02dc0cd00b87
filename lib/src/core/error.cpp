#include "balfem/core/error.hpp"

#include <algorithm>
#include <numeric>
#include <optional>

#include "format.hpp"

namespace balfem {
namespace {

/// A longer word is no misspelling of a name.
constexpr std::size_t max_compared_length = 64;
/// Shorter words are all close to each other. A long one may have two slips.
constexpr std::size_t least_compared_length = 3;
constexpr std::size_t length_for_two_slips = 8;

/// Edits (insert, delete, replace, swap neighbours) that turn a into b.
std::size_t edit_distance(std::string_view a, std::string_view b) {
  std::vector<std::vector<std::size_t>> cost(a.size() + 1, std::vector<std::size_t>(b.size() + 1));
  std::iota(cost[0].begin(), cost[0].end(), 0);
  for (std::size_t i = 1; i <= a.size(); ++i) {
    cost[i][0] = i;
    for (std::size_t j = 1; j <= b.size(); ++j) {
      cost[i][j] = std::min({cost[i - 1][j] + 1, cost[i][j - 1] + 1,
                             cost[i - 1][j - 1] + (a[i - 1] == b[j - 1] ? 0 : 1)});
      if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1]) {
        cost[i][j] = std::min(cost[i][j], cost[i - 2][j - 2] + 1);
      }
    }
  }
  return cost.back().back();
}

}  // namespace

std::string did_you_mean(std::string_view word, const std::vector<std::string>& candidates) {
  const auto bare = [](std::string_view text) {
    text.remove_prefix(std::min(text.size(), text.find_first_not_of('-')));
    return detail::lower_case(text.substr(0, max_compared_length));
  };
  const std::string wanted = bare(word);
  std::optional<std::size_t> best;
  std::string result;
  for (const std::string& candidate : candidates) {
    const std::string known = bare(candidate);
    const std::size_t shorter = std::min(wanted.size(), known.size());
    const std::size_t distance = edit_distance(wanted, known);
    const bool abbreviates = shorter >= least_compared_length &&
                             (wanted.starts_with(known) || known.starts_with(wanted));
    const bool is_close =
        distance == 0 || abbreviates ||
        (shorter >= least_compared_length && distance <= (shorter >= length_for_two_slips ? 2 : 1));
    if (!is_close || (best && *best <= distance)) continue;
    best = distance;
    result = " (did you mean '" + candidate + "'?)";
  }
  return result;
}

}  // namespace balfem
