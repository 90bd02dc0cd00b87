/// @file
/// An element's equations in blocks, one element at a time or along a run of equal ones.
#pragma once

#include "balfem/detail/solver/block.hpp"
#include "balfem/detail/solver/system.hpp"

namespace balfem::detail {

/// An element's matrix in quarters, named by their rows and columns: the right node, and z.
template <class Real>
struct Quarters {
  Block<Real> right_right, right_z, z_right, z_z;

  static Quarters of(const EndMatrix<Real>& whole) {
    return {Block<Real>::quarter(whole, 0, 0), Block<Real>::quarter(whole, 0, 4),
            Block<Real>::quarter(whole, 4, 0), Block<Real>::quarter(whole, 4, 4)};
  }

  [[nodiscard]] EndMatrix<Real> whole() const {
    EndMatrix<Real> result;
    for (std::size_t i = 0; i < 4; ++i) {
      for (std::size_t j = 0; j < 4; ++j) {
        result[i][j] = right_right(i, j);
        result[i][4 + j] = right_z(i, j);
        result[4 + i][j] = z_right(i, j);
        result[4 + i][4 + j] = z_z(i, j);
      }
    }
    return result;
  }
};

/// With the deformation for z.
template <class Real>
struct ElementEquations {
  Quarters<Real> matrix;
  std::array<NodeValues<Real>, 2> load;  ///< of the right node, and of z

  static ElementEquations of(const EndMatrix<Real>& matrix, const std::vector<Real>& load) {
    return {Quarters<Real>::of(matrix),
            {{{load[0], load[1], load[2], load[3]}, {load[4], load[5], load[6], load[7]}}}};
  }
};

/// The equations of equal cubic elements, from their polynomials in the element's place. In
/// hardware arithmetic that is several times as fast as assembling each.
template <class Real>
class CubicRun {
 public:
  /// Takes the next element of the mesh; returns false unless it is in a run.
  bool next(const Element<Real>& element, Assembler<Real>& assembler,
            ElementEquations<Real>& equations) {
    const std::size_t alike = counter_.count(element);
    if (alike == 0 || next_ == size_) next_ = size_ = 0;
    if (size_ == 0 && (alike < least_alike || !start(element, assembler))) return false;
    const Real place = from_count<Real>(next_++) * spacing_ - 1;

#pragma GCC unroll 4
    for (const auto quarter : {&Quarters<Real>::right_right, &Quarters<Real>::right_z,
                               &Quarters<Real>::z_right, &Quarters<Real>::z_z}) {
      const auto of_matrix = [&](std::size_t k) -> const auto& {
        return (powers_[k].matrix.*quarter).columns;
      };
      (equations.matrix.*quarter).columns = at(place, matrix_powers_, of_matrix);
    }
    const auto of_load = [&](std::size_t k) -> const auto& { return powers_[k].load; };
    equations.load = at(place, powers_.size(), of_load);
    return true;
  }

 private:
  static constexpr std::size_t most_run = 1024;

  [[gnu::noinline]] bool start(const Element<Real>& element, Assembler<Real>& assembler) {
    const std::size_t size = assembler.room_for(element, most_run);
    if (size < least_run) return false;
    size_ = size;
    spacing_ = spacing<Real>(size);
    powers_.clear();
    assembler.for_each_power(element, size, [&] {
      EndMatrix<Real> matrix = assembler.form.ends();
      // The coupling of the two fields is the same on each element.
      for (std::size_t i = 0; i < 8 && !powers_.empty(); ++i) {
        for (std::size_t j = 0; j < 8; ++j) {
          if (ElementForm<Real>::field_of(i) != ElementForm<Real>::field_of(j)) matrix[i][j] = 0;
        }
      }
      powers_.push_back(ElementEquations<Real>::of(matrix, assembler.load));
      if (powers_.size() == 1 || matrix != EndMatrix<Real>{}) matrix_powers_ = powers_.size();
    });
    return true;
  }

  /// Horner's rule on some columns.
  template <class Coefficient>
  static auto at(const Real& place, std::size_t powers, const Coefficient& coefficient) {
    auto columns = coefficient(powers - 1);
    for (std::size_t k = powers - 1; k-- > 0;) {
#pragma GCC unroll 4
      for (std::size_t j = 0; j < columns.size(); ++j) {
        columns[j] = multiple(columns[j], place);
        add_to(columns[j], coefficient(k)[j]);
      }
    }
    return columns;
  }

  RunCounter<Real> counter_;
  std::vector<ElementEquations<Real>> powers_;
  std::size_t matrix_powers_ = 0;  ///< the further ones have only a load
  std::size_t size_ = 0;
  std::size_t next_ = 0;
  Real spacing_ = 0;
};

}  // namespace balfem::detail
