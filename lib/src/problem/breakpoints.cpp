#include "breakpoints.hpp"

#include <algorithm>
#include <set>

#include "expression/node.hpp"
#include "ranges.hpp"

namespace balfem::detail {
namespace {

/// Two enclosures of one zero are within so many bits of their length of each other.
constexpr long merging_bits = 8;

/// The switch of a branch whose own switch has none, if g has a branch in its variable x.
std::optional<Expression> innermost_switch(const Expression& g) {
  const Node& node = g.node();
  if (!node.has_branch) return std::nullopt;
  if (node.op == Op::derivative && node.arguments[1].node().op != Op::x)
    return innermost_switch(node.arguments[1]);
  if (node.op == Op::if_negative)
    return innermost_switch(node.arguments[0]).value_or(node.arguments[0]);
  for (const Expression& argument : node.arguments) {
    if (auto found = innermost_switch(argument)) return found;
  }
  return std::nullopt;
}

std::vector<Expression> resolve(std::vector<Expression> functions, const Expression& test,
                                bool negative) {
  for (Expression& g : functions) {
    g = rewrite(
        g, [](const Node& node) { return node.has_branch; },
        [&](const Expression& subtree) {
          const Node& node = subtree.node();
          const bool decided = node.op == Op::if_negative && identical(node.arguments[0], test);
          return decided ? node.arguments[negative ? 1 : 2] : subtree;
        });
  }
  return functions;
}

/// g without its exponential factors, whose sign a ball cannot keep across a layer.
Expression same_sign(const Expression& g) {
  const Node& node = g.node();
  if (node.op == Op::exp) return 1;
  return node.op == Op::multiply ? same_sign(node.arguments[0]) * same_sign(node.arguments[1]) : g;
}

/// The zero of an affine switch of g that may be in x, if there is one.
std::optional<Expression> affine_zero(const Expression& g, const Ball& x,
                                      std::set<const Node*>& seen) {
  const Node& node = g.node();
  if (!node.has_branch || !seen.insert(&node).second) return std::nullopt;
  if (const auto line = node.op == Op::if_negative ? as_affine(node.arguments[0]) : std::nullopt) {
    const Expression zero = -line->offset / line->slope;
    if (const Ball place = zero.enclose(); place.is_finite() && place.overlaps(x)) return zero;
  }
  for (const Expression& argument : node.arguments) {
    if (auto found = affine_zero(argument, x, seen)) return found;
  }
  return std::nullopt;
}

struct Beside {
  Expression point;
  Limit side;
};

/// @param beside limits x to one side of a point. Switches that cross zero exactly there then fall
/// together, not in every combination.
void collect_branches(const std::vector<Expression>& functions, const Ball& x,
                      const std::optional<Beside>& beside,
                      std::vector<std::vector<Expression>>& found) {
  std::optional<Expression> test;
  for (std::size_t i = 0; i < functions.size() && !test; ++i) test = innermost_switch(functions[i]);
  if (!test) return found.push_back(functions);
  Ball sign = test->jet(x, 1)[0];
  if (beside && sign.contains(0) && is_zero(test->with_x(beside->point).enclose())) {
    const Ball slope = test->jet(hull(x, beside->point.enclose()), 2)[1];
    if (!slope.contains(0)) sign = beside->side == Limit::right ? slope : -slope;
  }
  if (!(sign >= 0)) collect_branches(resolve(functions, *test, true), x, beside, found);
  if (!(sign < 0)) collect_branches(resolve(functions, *test, false), x, beside, found);
  if (found.size() > limits::max_breakpoints)
    throw LimitError("too many conditions switch at x = " + short_decimal(x.mid()));
}

class Cutter {
 public:
  Cutter(const std::vector<std::string>& names, long bits) : names_(names), bits_(bits) {
    result.anchors = {0};
  }

  void cut(const Expression& from, const Expression& to, std::vector<Expression> functions) {
    struct Pending {
      Expression from, to;
      std::vector<Expression> functions;
    };
    std::vector<Pending> pending = {{from, to, std::move(functions)}};
    while (!pending.empty()) {
      Pending piece = std::move(pending.back());
      pending.pop_back();
      std::optional<Expression> test;
      std::size_t owner = 0;
      while (owner < names_.size() && !(test = innermost_switch(piece.functions[owner]))) ++owner;
      if (!test) {
        result.anchors.push_back(piece.to);
        result.functions.push_back(std::move(piece.functions));
        continue;
      }
      const std::vector<Expression> cuts =
          zeros(same_sign(*test), names_[owner], piece.from, piece.to);
      if (result.anchors.size() + pending.size() + cuts.size() > limits::max_breakpoints) {
        throw LimitError(names_[owner] + " has more than " +
                             std::to_string(limits::max_breakpoints) + " breakpoints",
                         names_[owner]);
      }
      for (std::size_t i = cuts.size() - 1; i > 0; --i) {
        const bool negative = is_negative(*test, names_[owner], (cuts[i - 1] + cuts[i]) / 2);
        pending.push_back({cuts[i - 1], cuts[i], resolve(piece.functions, *test, negative)});
      }
    }
  }

  Partition result;

 private:
  static bool is_negative(const Expression& test, const std::string& name, const Expression& x) {
    const Ball value = test.with_x(x).enclose();
    if (value < 0 || value >= 0) return value < 0;
    throw InputError(
        "a condition in " + name + " cannot be decided at x = " + short_decimal(x.enclose().mid()),
        name);
  }

  /// from, the zeros of the switch between, and to. A zero too close to the last cut, or to `to`,
  /// to be told from it is left to the undecided intervals.
  std::vector<Expression> zeros(const Expression& test, const std::string& name,
                                const Expression& from, const Expression& to) {
    std::vector<Expression> cuts = {from};
    const Ball gap = ldexp(Ball(1), merging_bits - bits_);
    const auto offer = [&](const Expression& point, const Ball& blur) {
      if (!is_zero(blur)) result.undecided.push_back(point.enclose().widen(blur));
      const Ball after = (point - cuts.back()).enclose();
      const Ball before = (to - point).enclose();
      if (after > gap + 2 * blur && before > gap + 2 * blur) return cuts.push_back(point);
      for (const Ball& distance : {after, before}) {
        const bool beside =
            !is_zero(distance) && !(distance < -blur) && !(distance > gap + 2 * blur);
        if (beside) result.undecided.push_back(point.enclose().widen(magnitude(distance)));
      }
    };
    const auto line = as_affine(test);
    const Ball slope = line ? line->slope.enclose() : Ball();
    if (slope > 0 || slope < 0) {
      const Expression point = -line->offset / line->slope;
      if (!point.enclose().is_finite())
        throw InputError("a condition in " + name + " is not finite", name);
      offer(point, 0);
    } else if (!line || !is_zero(slope)) {
      Modeller modeller(test, name);
      for (const Ball& zero : possible_zeros(modeller, from.enclose(), to.enclose(), bits_)) {
        offer(Expression::exactly(zero.mid()), radius_of(zero));
      }
    }
    cuts.push_back(to);
    return cuts;
  }

  const std::vector<std::string>& names_;
  long bits_;
};

}  // namespace

std::vector<std::vector<Expression>> possible_branches(const std::vector<Expression>& functions,
                                                       const Ball& x) {
  std::vector<std::vector<Expression>> result;
  std::optional<Expression> zero;
  std::set<const Node*> seen;
  for (std::size_t i = 0; i < functions.size() && !zero; ++i)
    zero = affine_zero(functions[i], x, seen);
  if (!zero) collect_branches(functions, x, std::nullopt, result);
  for (const Limit side : {Limit::left, Limit::right}) {
    if (zero) collect_branches(functions, x, Beside{*zero, side}, result);
  }
  return result;
}

Expression branch_beside(Expression g, const Expression& x, Limit limit) {
  constexpr int max_order_of_contact = 8;
  while (const std::optional<Expression> test = innermost_switch(g)) {
    // The first derivative that is not zero gives the sign.
    int order = 0;
    Ball value = test->with_x(x).enclose();
    const int most = is_zero(value) ? max_order_of_contact : 1;
    while (value.contains(0) && order < most) value = test->derivative(++order).with_x(x).enclose();
    if (value.contains(0))
      throw InputError("a condition cannot be decided at x = " + short_decimal(x.enclose().mid()));
    const bool mirrored = limit == Limit::left && order % 2 == 1;
    g = resolve({g}, *test, (value < 0) != mirrored).front();
  }
  return g;
}

Partition partition(const std::vector<Expression>& anchors,
                    const std::vector<Expression>& functions, const std::vector<std::string>& names,
                    long bits) {
  const auto guard = Precision::from_bits(bits + spare_bits);
  Cutter cutter(names, bits);
  for (std::size_t i = 1; i < anchors.size(); ++i)
    cutter.cut(anchors[i - 1], anchors[i], functions);
  return std::move(cutter.result);
}

}  // namespace balfem::detail
