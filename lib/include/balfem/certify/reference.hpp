/// @file
/// Reference: an enclosure of the exact solution, proved in ball arithmetic.
#pragma once

#include <functional>
#include <memory>
#include <string>

#include "balfem/certify/spline.hpp"
#include "balfem/fem/norms.hpp"

namespace balfem {

namespace detail {
struct ReferenceData;
}

/// Copies share their data, across threads too. Its results do not depend on the caller's
/// Precision.
class Reference {
 public:
  /// Proves how far any pair of splines is from the exact solution, by bounding its residuals. The
  /// pair is first given the problem's exact conditions at the anchors. Nothing about it is
  /// trusted: a poor one gives a wide enclosure, never a false one.
  /// @param digits about how many digits the proof should be able to show
  /// @throws InputError if the spline is malformed or does not fit the problem
  /// @throws UndecidedError if the energy cannot be proved positive
  Reference(const Problem& problem, Spline spline, int digits);
  explicit Reference(std::shared_ptr<const detail::ReferenceData> data) : data_(std::move(data)) {}

  /// Balls that contain u, u', v and v' at x. What jumps there is the limit from the right; if x
  /// straddles() a jump, the ball contains both limits.
  /// @throws InputError if x is outside [0, 1]
  [[nodiscard]] Fields<Ball> at(const Expression& x) const;
  [[nodiscard]] Fields<Ball> at(const Position<Ball>& x) const;
  /// At a breakpoint, the limit from the given side. For a point that straddles() one, the values
  /// if it is on that side.
  [[nodiscard]] Fields<Ball> at(const Expression& x, Limit limit) const;
  /// True if x can neither be told from a breakpoint nor shown to be there.
  [[nodiscard]] bool straddles(const Expression& x) const;

  /// At least the error of each field, anywhere.
  [[nodiscard]] const Fields<Ball>& radius() const;
  /// At most the maximum of each |field|, and close to it if the enclosure is narrow.
  [[nodiscard]] const Fields<Ball>& maximum() const;
  /// At least the norms of the error.
  [[nodiscard]] const Norms<Ball>& norm_bounds() const;
  /// A D for which twice the radius is at most 10^-D times the maximum, in every field; the largest
  /// such D, or one less. It is negative if a field cannot be told from zero.
  [[nodiscard]] int digits() const;
  /// Why reference() stopped short of the digits asked for; empty if it did not.
  [[nodiscard]] const std::string& shortfall() const;
  /// The spline of the proof. One that was found as Taylor series is converted on the first call,
  /// which at hundreds of digits takes longer than finding it.
  [[nodiscard]] const Spline& spline() const;
  /// Its number of elements, and the highest degree on them, without that cost.
  [[nodiscard]] std::size_t elements() const;
  [[nodiscard]] int degree() const;

  /// For the library's own use.
  [[nodiscard]] const detail::ReferenceData& data() const { return *data_; }

 private:
  std::shared_ptr<const detail::ReferenceData> data_;
};

/// Calls work(i) for each i < count, in any order and on any threads, and passes on what it throws.
using InParallel =
    std::function<void(std::size_t count, const std::function<void(std::size_t)>& work)>;

struct ReferenceOptions {
  /// Scales the limit on the work, which is about a quarter of an hour of one core at 1.
  double effort = 1;
  /// Told in a line of text what is about to be done.
  std::function<void(const std::string&)> progress = {};
  /// Shares out the elements of a long run. The result does not depend on it.
  InParallel in_parallel = {};
};

/// Chooses a mesh, a degree and a precision, solves and refines until u,
/// u', v and v' are proved to `digits` digits of their maxima everywhere. If that is out of reach,
/// returns the best enclosure proved, with a shortfall().
/// @throws InputError if the problem is not well posed
/// @throws UndecidedError if its energy cannot be proved positive, as at or beyond buckling
Reference reference(const Problem& problem, int digits, const ReferenceOptions& options = {});

namespace detail {

/// The same without Taylor series: by the finite elements of high degree that reference() falls
/// back on.
Reference reference_by_elements(const Problem& problem, int digits);

}  // namespace detail

}  // namespace balfem
