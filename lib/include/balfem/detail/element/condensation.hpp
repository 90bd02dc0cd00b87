/// @file
/// Static condensation: eliminates an element's bubbles.
#pragma once

#include "balfem/detail/core/band_matrix.hpp"
#include "balfem/detail/element/element_form.hpp"

namespace balfem::detail {

template <class Real>
class Condensation {
 public:
  /// @param form an ElementForm or a TermForm, on its present element
  template <class Form>
  explicit Condensation(Form& form) : ends(form.ends()), count_(form.size() - 8) {
    if (count_ == 0) return;
    bubbles_ = BandMatrix<Real>(count_, form.bubble_band());
    for (std::size_t i = 0; i < count_; ++i) {
      for (std::size_t j = bubbles_.first(i); j < bubbles_.last(i); ++j) {
        const bool mirrored = j < i && (i - j) % 2 == 0;
        bubbles_(i, j) = mirrored ? bubbles_(j, i) : form.entry(8 + i, 8 + j);
      }
    }
    bubbles_.factor();
    coupled_ = std::min(count_, form.bubble_band());
    response.assign(8 * count_, Real(0));
    for (std::size_t i = 0; i < 8; ++i) {
      for (std::size_t b = 0; b < coupled_; ++b) {
        border_.push_back(form.entry(i, 8 + b));
        response[i * count_ + b] = -form.entry(8 + b, i);
      }
      bubbles_.solve(&response[i * count_]);
    }
    for (std::size_t i = 0; i < 8; ++i) {
      for (std::size_t j = 0; j < 8; ++j) ends[i][j] += coupling(i, &response[j * count_]);
    }
  }

  /// Turns the first eight entries into the condensed load, and the rest into the bubbles of the
  /// element with its ends held at zero.
  void condense(std::vector<Real>& load) const {
    if (count_ == 0) return;
    bubbles_.solve(&load[8]);
    for (std::size_t i = 0; i < 8; ++i) load[i] -= coupling(i, &load[8]);
  }

  EndMatrix<Real> ends;
  /// For each of the eight end unknowns in turn, the bubbles that a unit value of it brings about.
  std::vector<Real> response;

 private:
  Real coupling(std::size_t i, const Real* bubbles) const {
    Real sum = 0;
    for (std::size_t b = 0; b < coupled_; ++b)
      add_product(sum, border_[i * coupled_ + b], bubbles[b]);
    return sum;
  }

  std::size_t count_;
  std::size_t coupled_ = 0;
  BandMatrix<Real> bubbles_;
  std::vector<Real> border_;
};

/// Adds to an element's bubbles their response to its right node and deformation.
template <class Real>
void add_response(Real* bubbles, const std::vector<Real>& response, const NodeValues<Real>& right,
                  const NodeValues<Real>& bent) {
  const std::size_t count = response.size() / 8;
  for (std::size_t i = 0; i < 8; ++i) {
    for (std::size_t b = 0; b < count; ++b)
      add_product(bubbles[b], response[i * count + b], i < 4 ? right[i] : bent[i - 4]);
  }
}

}  // namespace balfem::detail
