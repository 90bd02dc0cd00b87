// A motion without energy is a straight line between hinges. It vanishes where there is a support,
// a spring or a foundation, and is level where the slope is held or b acts.
#include "mechanism.hpp"

#include <set>

namespace balfem::detail {
namespace {

/// The pieces between two hinges or ends.
struct Link {
  std::size_t first_anchor = 0;
  std::size_t last_anchor = 0;
  std::set<std::size_t> held_anchors = {};
  bool is_level = false;
  bool has_foundation = false;

  [[nodiscard]] bool is_held() const {
    return has_foundation || held_anchors.size() + (is_level ? 1 : 0) >= 2;
  }
};

std::vector<Link> links_of(const ScaledProblem& scaled) {
  std::vector<Link> links;
  for (std::size_t k = 0; k < scaled.pieces.size(); ++k) {
    if (k == 0 || scaled.conditions[k].is_hinge()) links.push_back({k});
    Link& link = links.back();
    link.last_anchor = k + 1;
    link.has_foundation = link.has_foundation || !scaled.pieces[k].op.c.is_zero();
    link.is_level = link.is_level || !scaled.pieces[k].op.b.is_zero();
    for (const std::size_t anchor : {k, k + 1}) {
      const NodeCondition<Ball>& condition = scaled.conditions[anchor];
      if (condition.prescribed[value_u] || !is_zero(condition.spring))
        link.held_anchors.insert(anchor);
      if (condition.prescribed[value_u_xi] || !is_zero(condition.rotational_spring))
        link.is_level = true;
    }
  }
  // A link that is held holds its hinges for its neighbours.
  for (std::size_t i = 1; i < links.size(); ++i) {
    if (links[i - 1].is_held()) links[i].held_anchors.insert(links[i].first_anchor);
  }
  for (std::size_t i = links.size() - 1; i-- > 0;) {
    if (links[i + 1].is_held()) links[i].held_anchors.insert(links[i].last_anchor);
  }
  return links;
}

std::string motion_text(const MechanismError::Motion& motion, const Expression& start,
                        const Expression& length) {
  const auto place = [&](const Expression& x) {
    return "x = " + short_decimal((start + length * x).enclose().mid());
  };
  const bool is_whole = motion.from.is_zero() && (motion.to - 1).is_zero();
  const std::string part =
      is_whole ? "it" : "the part from " + place(motion.from) + " to " + place(motion.to);
  std::string movement = motion.can_turn ? "translate and rotate" : "translate";
  if (motion.pivot) movement = "rotate about " + place(*motion.pivot);
  if (motion.hinge) movement = "fold at the hinge at " + place(*motion.hinge);
  return "the structure is a mechanism: " + part + " can " + movement +
         " freely; add a support, a spring or a foundation";
}

}  // namespace

MechanismError::MechanismError(const Motion& motion)
    : InputError(motion_text(motion, 0, 1)), motion_(std::make_shared<Motion>(motion)) {}

std::string MechanismError::describe(const Expression& start, const Expression& length) const {
  return motion_text(*motion_, start, length);
}

void require_held(const ScaledProblem& scaled) {
  // Each of n loose links in a row is held in one way at most, and they have n + 1 freedoms.
  const std::vector<Link> links = links_of(scaled);
  const auto first = std::ranges::find_if_not(links, &Link::is_held);
  if (first == links.end()) return;
  const auto last = std::prev(std::find_if(first, links.end(), std::mem_fn(&Link::is_held)));
  MechanismError::Motion motion{scaled.anchors[first->first_anchor],
                                scaled.anchors[last->last_anchor]};
  const auto turning = std::find_if_not(first, std::next(last), std::mem_fn(&Link::is_level));
  motion.can_turn = turning <= last;
  if (first != last && motion.can_turn)
    motion.hinge = scaled.anchors[turning == last ? turning->first_anchor : turning->last_anchor];
  if (!first->held_anchors.empty()) motion.pivot = scaled.anchors[*first->held_anchors.begin()];

  throw MechanismError(motion);
}

}  // namespace balfem::detail
