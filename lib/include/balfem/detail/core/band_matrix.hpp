/// @file
/// A band matrix with LU factorisation, which Eigen lacks; a dense matrix is the widest band.
#pragma once

#include <algorithm>
#include <vector>

#include "balfem/detail/core/memory.hpp"

namespace balfem::detail {

[[noreturn]] inline void throw_singular() {
  throw SingularError(
      "the discrete system is singular or overflows in this precision; raise the precision, or "
      "lambda if it is below 3/2 + eps");
}

template <class Real>
Real reciprocal_of_pivot(const Real& pivot) {
  if (is_zero(pivot) || !is_finite(pivot)) throw_singular();
  return 1 / pivot;
}

/// The row in [k, end) to eliminate column k with: k, unless another is several times larger once
/// each is divided by 2^weight.
template <class Matrix, class Exponents>
std::size_t choose_pivot(const Matrix& a, std::size_t k, std::size_t end,
                         const Exponents& weights) {
  std::size_t pivot = k;
  long best = exponent_of(a(k, k)) - weights[k] + 2;
  for (std::size_t i = k + 1; i < end; ++i) {
    const long size = exponent_of(a(i, k)) - weights[i];
    if (size > best && !is_zero(a(i, k))) {
      best = size;
      pivot = i;
    }
  }
  return pivot;
}

template <class Real>
class BandMatrix {
 public:
  BandMatrix() = default;
  /// A zero matrix with `band` diagonals on each side of the main one.
  /// @param equal_rows compare pivots as they are, not relative to the diagonal entry of their row
  BandMatrix(std::size_t size, std::size_t band, bool equal_rows = false)
      : size_(size),
        band_(std::min(band, size)),
        width_(std::min(3 * band_ + 1, size)),
        equal_rows_(equal_rows) {
    require_memory<Real>(size_ * width_);
    entries_.assign(size_ * width_, Real(0));
  }

  [[nodiscard]] std::size_t size() const { return size_; }
  /// The columns of a row that the band holds are first(row) to last(row) - 1.
  [[nodiscard]] std::size_t first(std::size_t row) const { return row > band_ ? row - band_ : 0; }
  [[nodiscard]] std::size_t last(std::size_t row) const { return std::min(size_, row + band_ + 1); }
  Real& operator()(std::size_t row, std::size_t column) { return entries_[index(row, column)]; }
  const Real& operator()(std::size_t row, std::size_t column) const {
    return entries_[index(row, column)];
  }

  /// Gaussian elimination with row exchanges, in place.
  /// @throws SingularError if the matrix is singular
  void factor() {
    std::vector<long> weights(size_, 0);
    for (std::size_t i = 0; i < size_ && !equal_rows_; ++i) {
      if (!is_zero((*this)(i, i))) weights[i] = exponent_of((*this)(i, i)) / 2;
    }
    pivots_.resize(size_);
    std::size_t reach = 0;
    for (std::size_t k = 0; k < size_; ++k) {
      const std::size_t pivot = pivots_[k] = choose_pivot(*this, k, last(k), weights);
      reach = std::max(reach, last(pivot));
      for (std::size_t j = k; j < reach && pivot != k; ++j)
        std::swap((*this)(k, j), (*this)(pivot, j));
      std::swap(weights[k], weights[pivot]);
      Real& diagonal = (*this)(k, k);
      diagonal = -reciprocal_of_pivot(diagonal);
      for (std::size_t i = k + 1; i < last(k); ++i) {
        Real& multiplier = (*this)(i, k);
        if (is_zero(multiplier)) continue;
        multiplier *= diagonal;
        for (std::size_t j = k + 1; j < reach; ++j)
          add_product((*this)(i, j), multiplier, (*this)(k, j));
      }
    }
  }

  /// Overwrites a right-hand side with the solution, after factor().
  void solve(Real* x) const {
    for (std::size_t k = 0; k < size_; ++k) {
      if (pivots_[k] != k) std::swap(x[k], x[pivots_[k]]);
      if (is_zero(x[k])) continue;
      for (std::size_t i = k + 1; i < last(k); ++i) add_product(x[i], (*this)(i, k), x[k]);
    }
    // The diagonal holds -1 / pivot, so the loop leaves -x.
    for (std::size_t k = size_; k-- > 0;) {
      for (std::size_t j = k + 1; j < std::min(size_, k + 2 * band_ + 1); ++j) {
        if (!is_zero((*this)(k, j))) add_product(x[k], (*this)(k, j), x[j]);
      }
      x[k] *= (*this)(k, k);
    }
    for (std::size_t k = 0; k < size_; ++k) x[k] = -x[k];
  }

 private:
  /// Rows keep room for the fill of row exchanges, unless they are whole.
  [[nodiscard]] std::size_t index(std::size_t row, std::size_t column) const {
    return row * width_ + (width_ == size_ ? column : column + band_ - row);
  }

  std::size_t size_ = 0;
  std::size_t band_ = 0;
  std::size_t width_ = 0;
  bool equal_rows_ = false;
  std::vector<Real> entries_;
  std::vector<std::size_t> pivots_;
};

}  // namespace balfem::detail
