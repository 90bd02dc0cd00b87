// Functions that are sums of waves, polynomial * exp(rate x) * cos(frequency x + phase). A shift of
// x maps such a space to itself, which is what lets equal elements be joined.
#pragma once

#include "balfem/detail/problem/scaled_problem.hpp"
#include "dense.hpp"

namespace balfem::detail {

/// Which part of the solution a wave is, or which field of the paper's cubic correction. The
/// polynomials of a SmoothPart count as regular, but differ from run to run.
enum class Role { regular, smooth, layer, cubic_in_u, cubic_in_m };

/// In xi, measured from an anchor: polynomial * exp(rate xi + gain) * cos(frequency xi + phase).
struct Wave {
  Role role = Role::regular;
  std::vector<Mpfr> polynomial = {};
  Mpfr rate = 0, gain = 0;
  Mpfr frequency = 0, phase = 0;  ///< the frequency is not negative
};

/// The same waves, measured from each of the two ends of a piece.
using PieceWaves = std::array<std::vector<Wave>, 2>;

/// Appends the waves of g(x) on a piece, at the thread's Precision.
/// @return false if g is not a sum of waves, or of too many
bool append_waves(PieceWaves& waves, const ScaledProblem& scaled, std::size_t piece,
                  const Expression& g, Role role);

/// A sum, with its terms sorted by whether they are waves.
struct SortedTerms {
  Expression waves;
  Expression rest;
};
SortedTerms sort_terms(const Expression& g);

/// The span of s^k exp(rate s) cos(frequency s), and the same with the sine, for k <= degree. On a
/// stretch of the mesh, s starts at the end where the exponential is largest.
struct Family {
  Role role;
  Mpfr rate, frequency;
  Index degree = 0;
  Index first = 0;  ///< its place in the WaveSpace

  [[nodiscard]] Index phases() const { return is_zero(frequency) ? 1 : 2; }
  [[nodiscard]] Index size() const { return phases() * (degree + 1); }
  [[nodiscard]] Index index(Index power, Index phase) const {
    return first + phases() * power + phase;
  }
  [[nodiscard]] bool starts_right() const { return rate > 0; }
  [[nodiscard]] bool holds(const Wave& wave) const {
    return wave.role == role && wave.rate == rate && wave.frequency == frequency;
  }
};

/// An end of a stretch: the end of the piece that it is measured from, and its offset in xi.
struct WavePoint {
  std::size_t from;
  Mpfr offset;
};

/// The families that matter on a zone. A function is a column of amplitudes in their bases.
class WaveSpace {
 public:
  /// The degree of a smooth part's polynomial on a stretch of some length.
  using SmoothDegree = std::function<Index(const Mpfr& length)>;

  WaveSpace(PieceWaves waves, const WavePoint& start, const WavePoint& end);
  /// Adds a last family, whose amplitudes are the Taylor coefficients at the start of a stretch.
  void add_smooth_family(SmoothDegree degree_on, const Mpfr& longest_stretch);

  [[nodiscard]] const std::vector<Family>& families() const { return families_; }
  [[nodiscard]] Index size() const { return size_; }
  /// The amplitudes of the waves on the stretch between two points; zero for a smooth family.
  [[nodiscard]] Dense amplitudes(const WavePoint& start, const WavePoint& end) const;
  /// From the amplitudes on a stretch of twice the length to those on its left and its right half.
  [[nodiscard]] std::array<Dense, 2> halving(const Mpfr& half) const;
  /// From the amplitudes of a function to those of its derivative.
  [[nodiscard]] Dense derivative() const;

 private:
  PieceWaves waves_;
  std::vector<Family> families_;
  Index size_ = 0;
  SmoothDegree smooth_degree_;
};

}  // namespace balfem::detail
