// The elements of a mesh, and the polynomials of a spline on them, in balls.
#pragma once

#include "balfem/certify/spline.hpp"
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

/// Bits by which the shortest element is shorter than a layer.
long bits_of_refinement(const Layout& layout, const std::vector<Spline::Run>& runs);

/// At the thread's Precision.
/// @param blur the relative radius to give each run's end
/// @throws InputError unless the runs are proved to cross each piece from left to right
std::vector<ExactElement> exact_elements(const Layout& layout, const std::vector<Spline::Run>& runs,
                                         const Ball& blur = 0);

/// u and w on an element, in powers of t.
using ElementPair = std::array<TaylorModel, 2>;

/// Gives a spline's polynomials element by element, at the thread's Precision.
class SplineReader {
 public:
  /// @param conform replace the prescribed end values and the jumps by the problem's exact ones
  SplineReader(const Layout& layout, const Spline& spline, bool conform);

  [[nodiscard]] const std::vector<ExactElement>& elements() const { return elements_; }
  [[nodiscard]] ElementPair pair(std::size_t element) const;

 private:
  [[nodiscard]] NodeValues<Ball> node(std::size_t element, bool right) const;

  const Layout& layout_;
  const Spline& spline_;
  bool conform_;
  std::vector<ExactElement> elements_;
  Basis<Ball> basis_;
};

/// The second derivative in xi.
TaylorModel second_in_xi(const TaylorModel& polynomial, const ExactElement& element);

/// Taylor models of some functions, each given piece by piece, on the parts of any element.
class ElementCover {
 public:
  ElementCover(const Layout& layout, long bits) : layout_(layout), bits_(bits) {}
  void add(std::vector<Expression> g, std::string name, Ball floor);
  void visit(const ExactElement& element, const PartVisitor& visitor);

 private:
  const Layout& layout_;
  long bits_;
  std::vector<std::vector<Expression>> functions_;
  std::vector<std::string> names_;
  std::vector<Accuracy> accuracies_;
  std::optional<std::size_t> side_;
  std::vector<Modeller> modellers_;
};

/// 1 / g, piece by piece.
std::vector<Expression> reciprocals(std::vector<Expression> g);

/// r1 = a u_h'' - w_h and r2 = f - w_h'' - 4 c u_h on a part, from the models of f, a and c there.
std::array<TaylorModel, 2> residuals(const ElementPair& pair, const ExactElement& element,
                                     const Part& part, const std::vector<TaylorModel>& f_a_c);

}  // namespace balfem::detail
