// A zone of equal elements, for the error e = eta + d of a Galerkin method. Here eta is known: the
// interpolation error of each wave that the elements resolve, and the other waves whole. The spline
// d is as small as the error, so no bits are spent on the solution itself.
#pragma once

#include "balfem/detail/element/forms.hpp"
#include "doubling.hpp"
#include "element_space.hpp"
#include "far_mesh.hpp"

namespace balfem::detail {

struct ZoneTask {
  Measured measured;
  Form form;
  int degree;
  FormFactors<Mpfr> factors;
  long wide_bits;  ///< for positions, amplitudes and the system between the runs

  [[nodiscard]] bool solves() const {
    return measured == Measured::error || measured == Measured::maxima ||
           measured == Measured::best || measured == Measured::close;
  }
};

struct ZoneShape {
  WavePoint start, end;
  Count count;
  Mpfr step;
  bool fine;
};

/// The form's values on the test functions of two neighbouring nodes, (right, left).
struct NodalEquations {
  Dense matrix;  ///< times the errors at those nodes
  Dense load;    ///< plus this
};

/// It is cut into runs of 2^k elements: one for each binary digit of its count, or as many as a
/// smooth part needs.
class FarZone {
 public:
  FarZone(const ZoneTask& task, const Operator<Mpfr>& op, PieceWaves waves,
          const std::optional<SmoothPiece>& smooth, ZoneShape shape);

  [[nodiscard]] std::size_t run_count() const { return runs_.size(); }
  [[nodiscard]] NodalEquations equations(std::size_t run) const;
  /// @param errors at the run's right and left node
  void set_errors(std::size_t run, const Dense& errors);
  /// Adds the zone to its part, and its two outer elements to `edge` if it is coarse.
  void add_to(PartSums& fine, PartSums& coarse, PartSums& edge) const;

 private:
  /// Of u and of m.
  using Pairs = std::array<WithDerivatives, 2>;
  enum class Share { none, interpolation_error, whole };

  [[nodiscard]] WavePoint node(const Count& index) const;
  [[nodiscard]] Share share_in_eta(const Family& family) const;
  [[nodiscard]] Share share_in_tilde(const Family& family) const;
  /// The pairs that the amplitudes stand for, if each family has the given share in them.
  [[nodiscard]] Pairs pairs(const std::function<Share(const Family&)>& share_of) const;
  /// Sets `measured_`, and returns the equations of one element.
  Dense prepare_element();
  [[nodiscard]] PartSums sums_of(const Dense& sum_of_squares, const Dense& samples) const;

  const ZoneTask& task_;
  Operator<Mpfr> op_;
  ZoneShape shape_;
  unsigned top_level_;  ///< of its runs
  WaveSpace waves_;
  ElementSpace space_;
  Pairs measured_;  ///< from the state of an element
  Doubling doubling_;
  std::vector<Doubling::Run> runs_;
  std::vector<Dense> eta_at_ends_;  ///< of each run
};

/// (u, u_xi, m, m_xi) at a point, of the families that `counts` accepts.
Dense values_at(const WaveSpace& waves, const Operator<Mpfr>& op, const WavePoint& point,
                const std::function<bool(const Family&)>& counts);

}  // namespace balfem::detail
