// The elements of a mesh, and the polynomials of a spline on them, in balls.
#pragma once

#include "balfem/certify/spline.hpp"
#include "balfem/detail/element/forms.hpp"
#include "model_algebra.hpp"

namespace balfem::detail {

struct ExactElement {
  std::size_t side;  ///< from whose anchor `centre` is measured
  Ball centre;
  Ball radius;
  Ball start;   ///< from the start of its piece
  Ball length;  ///< divided by eps
  std::size_t run;

  [[nodiscard]] std::size_t piece() const { return side / 2; }
};

/// The bits that a polynomial of this degree loses in powers of t: log2(1 + sqrt 2) < 3/2 for each.
inline long power_basis_bits(int degree) { return 3L * degree / 2; }

/// Bits by which the shortest element is shorter than a layer.
long bits_of_refinement(const ScaledProblem& scaled, const std::vector<Spline::Run>& runs);

/// At the thread's Precision.
/// @param blur the relative radius to give each run's end
/// @throws InputError unless the runs are proved to cross each piece from left to right
std::vector<ExactElement> exact_elements(const ScaledProblem& scaled,
                                         const std::vector<Spline::Run>& runs,
                                         const Ball& blur = 0);

/// u and m on an element, in powers of t.
using ElementPair = std::array<TaylorModel, 2>;

/// Gives a spline's polynomials element by element, at the thread's Precision.
class SplineReader {
 public:
  /// @param conform make the values at the anchors meet the problem's conditions exactly
  SplineReader(const ScaledProblem& scaled, const Spline& spline, bool conform);

  [[nodiscard]] const std::vector<ExactElement>& elements() const { return elements_; }
  [[nodiscard]] ElementPair pair(std::size_t element) const;

  [[nodiscard]] NodeValues<Ball> node(std::size_t element, bool right) const;

 private:
  const ScaledProblem& scaled_;
  const Spline& spline_;
  bool conform_;
  std::vector<ExactElement> elements_;
  Basis<Ball> basis_;
};

/// The polynomial with the end values and slopes of a cubic, and with these terms from t^4 on.
TaylorModel with_higher_terms(const TaylorModel& cubic, TaylorModel terms);

/// The second derivative in xi.
TaylorModel second_in_xi(const TaylorModel& polynomial, const ExactElement& element);

/// The data are modelled so many bits less closely than a problem's numbers are known. That leaves
/// the digits asked for, and saves terms.
inline constexpr long data_relief_bits = 24;

/// Taylor models of some functions, each given piece by piece, on the parts of any element.
class ElementCover {
 public:
  ElementCover(const ScaledProblem& scaled, long bits) : scaled_(scaled), bits_(bits) {}
  void add(DataFunction g) { functions_.push_back(std::move(g)); }
  void visit(const ExactElement& element, const SubintervalVisitor& visitor);

 private:
  const ScaledProblem& scaled_;
  long bits_;
  std::vector<DataFunction> functions_;
  std::vector<Accuracy> accuracies_;
  std::optional<std::size_t> side_;
  std::vector<Modeller> modellers_;
};

/// u, u_xixi, m and m_xixi on a part of an element.
std::array<TaylorModel, basic_symbol_count> symbols_on(const ElementPair& pair,
                                                       const ExactElement& element,
                                                       const Subinterval& part);
/// u_xi, from that u.
TaylorModel slope_on(const TaylorModel& u, const ExactElement& element, const Subinterval& part);

}  // namespace balfem::detail
