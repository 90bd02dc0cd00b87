// The part of a solution that is no sum of waves. On each run of elements, its Taylor polynomial
// stands for it; proofs-notes/far.md says why the steps between them do no harm.
#pragma once

#include "balfem/fem/solution.hpp"
#include "waves.hpp"

namespace balfem::detail {

/// The largest Taylor coefficients in xi of a function on a piece, by their order.
struct TermSizes {
  std::vector<Mpfr> sizes;

  /// The degree beyond which the terms on a stretch are so many bits below those from the order
  /// `leading` on; at least `leading`.
  [[nodiscard]] Index degree_on(const Mpfr& length, Index leading, long bits) const;
};

class SmoothPart {
 public:
  /// A function that is given piece by piece; nothing if it has a singularity on a piece, or
  /// changes over less than about a hundredth of one.
  static std::optional<SmoothPart> of(const ScaledProblem& scaled,
                                      const std::vector<Expression>& g);

  // The next two are for the load of a problem with piecewise constant coefficients.
  /// After how many terms the series of asymptotic_form() has reached the thread's Precision;
  /// nothing if eps is too large for that.
  [[nodiscard]] std::optional<int> asymptotic_terms() const;
  /// The whole solution, with its layers; nothing if they are too thin for runs to follow them.
  [[nodiscard]] std::optional<SmoothPart> solved(const Problem& problem) const;

  /// The first Taylor coefficients at a point.
  [[nodiscard]] std::vector<Mpfr> series(std::size_t piece, const WavePoint& point,
                                         Index terms) const;
  [[nodiscard]] TermSizes term_sizes(std::size_t piece, Index terms) const;
  /// In xi. The series converge quickly over it.
  [[nodiscard]] Mpfr longest_run(std::size_t piece) const;
  /// From this N on, no element is longer than half a cell of the data.
  [[nodiscard]] long least_size() const { return least_size_; }

 private:
  struct OnPiece {
    std::array<Expression, 2> sides;  ///< the function, or the load of `solution_`, in xi
    Operator<Mpfr> op;
    Mpfr length;  ///< in xi
  };

  [[nodiscard]] bool cells_resolve(std::size_t piece) const;
  /// The left end of a cell, measured from the nearer anchor.
  [[nodiscard]] WavePoint border(std::size_t piece, long cell) const;

  std::vector<OnPiece> pieces_;
  long cells_ = 0;  ///< each piece is cut into so many, over which the terms fall
  long least_size_ = 0;
  long bits_ = Precision::bits() + spare_bits;
  std::optional<Solution<Mpfr>> solution_;
};

/// The smooth part on one piece, as far as the errors of one degree need it.
class SmoothPiece {
 public:
  /// @param step the longest element there
  /// @param bits of the results
  /// @throws LimitError if the series do not converge over such an element
  SmoothPiece(const SmoothPart& part, std::size_t piece, int degree, const Mpfr& step, long bits);

  /// Of the polynomial on a run of that length.
  [[nodiscard]] Index degree_on(const Mpfr& length) const {
    return sizes_.degree_on(length, leading_, bits_);
  }
  /// The level of the longest run of such elements.
  [[nodiscard]] unsigned top_level(const Mpfr& step) const;
  [[nodiscard]] std::vector<Mpfr> series(const WavePoint& point, Index terms) const {
    return part_.series(piece_, point, terms);
  }

 private:
  const SmoothPart& part_;
  std::size_t piece_;
  Index leading_;
  long bits_;
  TermSizes sizes_;
};

}  // namespace balfem::detail
