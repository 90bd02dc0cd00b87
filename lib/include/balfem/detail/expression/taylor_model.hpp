/// @file
/// Taylor models: polynomials that are within a proved distance of an expression.
#pragma once

#include <cstddef>
#include <functional>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "balfem/expression/expression.hpp"

namespace balfem::detail {

class Program;

/// |g(centre + radius * s) - sum of coefficients[k] s^k| <= remainder for all |s| <= 1.
struct TaylorModel {
  std::vector<Ball> coefficients;
  Ball remainder;
};

/// The sizes of a polynomial's coefficients may add up to so many times the size of its function;
/// evaluating it then loses four bits at most.
inline constexpr int max_power_sum = 16;

/// After so many halvings next to an end, a search for a thin layer goes on in leaps.
inline constexpr long halvings_before_leaps = 16;
/// The most by which an interval is cut at once: a ball's radius has 30 bits.
inline constexpr long leap_bits = 20;

/// How closely a Taylor model has to follow its function.
struct Accuracy {
  long bits;  ///< relative to the function's size on the interval, or to `floor` if that is larger
  Ball floor;
  Ball layer;  ///< next to a singularity, the error is measured in L2 against an interval this long
};

/// Encloses one expression in x on intervals. Not for use by two threads at once.
class Modeller {
 public:
  /// @param name what to call the function in an error
  Modeller(const Expression& g, std::string name);
  Modeller(Modeller&& other) noexcept;
  Modeller& operator=(Modeller&& other) noexcept;
  ~Modeller();

  /// A model of the required accuracy, or nothing if the interval is too long for one.
  std::optional<TaylorModel> fit(const Ball& centre, const Ball& radius, const Accuracy& accuracy);
  /// Contains g on the interval; tight to fourth order in its length.
  Ball range(const Ball& centre, const Ball& radius);
  /// Contains the first coefficients of g(x + radius * s) for every x of the interval; in few bits.
  std::vector<Ball> interval_jet(const Ball& centre, const Ball& radius, std::size_t length);
  /// The first coefficients of g(centre + step * s), at the thread's Precision.
  std::vector<Ball> jet(const Ball& centre, const Ball& step, std::size_t length);

  /// The bits that it takes to tell the points of the interval apart in g: those below 1, or only
  /// those below the centre, if g does not add x to a larger number.
  long depth_at(const Ball& centre, const Ball& radius);

  [[nodiscard]] const std::string& name() const { return name_; }

 private:
  static constexpr std::size_t first_length = 8;  ///< of the jet with which a fit starts, at least

  std::unique_ptr<Program> program_;
  std::string name_;
  std::size_t last_length_ = first_length;
};

/// A part of an interval, in the coordinate that runs from -1 to 1 over the whole; both are exact.
struct Subinterval {
  Ball centre;
  Ball radius;
};

using SubintervalVisitor = std::function<void(const Subinterval&, const std::vector<TaylorModel>&)>;

/// Cuts the interval until each function has a model on each part; visits them from the left.
/// @throws InputError beyond limits::max_panels parts
void cover(std::span<Modeller> functions, const std::vector<Accuracy>& accuracies,
           const Ball& centre, const Ball& radius, const SubintervalVisitor& visit);

}  // namespace balfem::detail
