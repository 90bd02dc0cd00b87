/// @file
/// Expression: an exact description of a real function of x and eps.
#pragma once

#include <array>
#include <cstddef>
#include <functional>
#include <map>
#include <memory>
#include <string>
#include <string_view>
#include <vector>

#include "balfem/detail/core/ball_bounds.hpp"

namespace balfem {

class Expression;

namespace detail {

struct Node;

/// The enclosure of a constant whose midpoint may stand for it at the thread's Precision. One whose
/// terms cancel to a thousand bits below its smallest literal is zero.
/// @throws InputError, which starts with the name, if it is finite and neither
Ball resolved(const Expression& constant, const std::string& name);

}  // namespace detail

/// An immutable tree with rational literals: "0.1" is one tenth. Copies share it, across threads
/// too.
class Expression {
 public:
  using Symbols = std::map<std::string, Expression, std::less<>>;

  Expression() : Expression(0L) {}
  Expression(long value);
  Expression(int value) : Expression(long{value}) {}
  /// A double such as 0.1 is rarely the number meant: write "0.1", or call exactly().
  Expression(double) = delete;
  /// Parses text in x, eps, pi and e.
  /// @throws InputError with the position of the fault
  Expression(const std::string& text);
  Expression(const char* text) : Expression(std::string(text)) {}
  explicit Expression(std::shared_ptr<const detail::Node> node) : node_(std::move(node)) {}

  /// Parses text in pi, e and the given symbols only.
  static Expression parse(std::string_view text, const Symbols& symbols);
  /// The binary number `value`, with no rounding.
  static Expression exactly(const Mpfr& value);
  static Expression x();
  static Expression eps();

  /// True if exact arithmetic has reduced it to the literal zero.
  [[nodiscard]] bool is_zero() const;
  [[nodiscard]] bool depends_on_x() const;
  [[nodiscard]] bool depends_on_eps() const;
  [[nodiscard]] Expression with_x(const Expression& value) const;
  [[nodiscard]] Expression with_eps(const Expression& value) const;
  /// The derivative in x, taken branch by branch.
  [[nodiscard]] Expression derivative(int order = 1) const;

  /// The value of a constant, to the thread's Precision unless it cannot be told from zero or has
  /// a huge argument. Where exact algebra shows that its terms cancel, the ball is exactly zero.
  /// @throws InputError if x or eps occurs
  [[nodiscard]] Ball enclose() const;
  /// The Taylor jet at x: the first `length` coefficients g^(k)(x) / k!.
  /// @throws InputError if eps occurs
  [[nodiscard]] std::vector<Ball> jet(const Ball& x, std::size_t length) const;

  /// The value of a constant, rounded once; NaN if it does not exist.
  /// @throws InputError if its enclosure is too wide for that
  template <class Real>
  [[nodiscard]] Real value() const {
    Ball result;
    {
      const auto guard = Precision::from_bits(precision_bits<Real>() + detail::rounding_guard_bits);
      result = detail::resolved(*this, "a constant");
    }
    return detail::from_ball<Real>(result);
  }

  friend Expression operator+(const Expression& a, const Expression& b);
  friend Expression operator-(const Expression& a, const Expression& b);
  friend Expression operator*(const Expression& a, const Expression& b);
  friend Expression operator/(const Expression& a, const Expression& b);
  friend Expression operator-(const Expression& a);
  friend Expression pow(const Expression& base, const Expression& exponent);
  friend Expression sqrt(const Expression& g) { return pow(g, Expression(1) / 2); }

  /// The tree, whose type is private to the library.
  [[nodiscard]] const detail::Node& node() const { return *node_; }

 private:
  std::shared_ptr<const detail::Node> node_;
};

/// Text that parses to the same function; only a derivative() has no syntax to read it back.
/// @throws LimitError if it is longer than limits::max_expression_length
std::string to_string(const Expression& g);

/// The text with ASCII for the signs of print, and without the points of MATLAB's operators or a
/// module such as "np.". Expression reads its text in this form.
std::string plain_spelling(std::string_view text);

/// The function that joins pairs (x, value) by straight lines, of which the first and the last go
/// on beyond them. An x that comes twice makes a jump.
/// @throws InputError unless they are at least two constants, in the order of x
Expression piecewise_linear(const std::vector<std::array<Expression, 2>>& pairs);

/// For a message: "x = ... is outside [start, start + length]", with digits enough to see it.
std::string outside_text(const Expression& x, const Expression& length,
                         const Expression& start = 0);

namespace detail {

inline bool is_zero(const Expression& g) { return g.is_zero(); }
}  // namespace detail
}  // namespace balfem
