#include "breakpoints.hpp"

#include <algorithm>

#include "../expression/node.hpp"
#include "ranges.hpp"

namespace balfem::detail {
namespace {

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
        throw InputError(names_[owner] + " has more than " +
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
        "a condition in " + name + " cannot be decided at x = " + quote(x.enclose().mid()), name);
  }

  /// from, the zeros of the switch between, and to. A zero too close to the last cut, or to `to`,
  /// to be told from it is left to the undecided intervals.
  std::vector<Expression> zeros(const Expression& test, const std::string& name,
                                const Expression& from, const Expression& to) {
    std::vector<Expression> cuts = {from};
    const Ball gap = ldexp(Ball(1), 8 - bits_);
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

Partition partition(const std::vector<Expression>& anchors,
                    const std::vector<Expression>& functions, const std::vector<std::string>& names,
                    long bits) {
  const auto guard = Precision::from_bits(bits + 64);
  Cutter cutter(names, bits);
  for (std::size_t i = 1; i < anchors.size(); ++i)
    cutter.cut(anchors[i - 1], anchors[i], functions);
  return std::move(cutter.result);
}

}  // namespace balfem::detail
