// Cuts stretches into elements that Taylor series can serve.
#pragma once

#include "series_element.hpp"

namespace balfem::detail {

struct SeriesPlan {
  long bits;          ///< to which the series should converge
  long data_bits;     ///< of the Taylor models of the data
  std::size_t order;  ///< of the series, at most
};

/// The halves of the pieces.
std::vector<Stretch> whole_sides(const ScaledProblem& scaled);

/// The stretch in so many parts of about equal length.
std::vector<Stretch> equal_parts(const Stretch& stretch, std::size_t count);

/// At the thread's Precision. Not for use by two threads at once.
class SeriesMesher {
 public:
  SeriesMesher(const ScaledProblem& scaled, const SeriesPlan& plan);

  /// Appends the elements of a stretch from the left, unsolved; stops once there are more than
  /// `most`.
  /// @throws LimitError if the data cannot be resolved
  void cut(const Stretch& stretch, std::size_t most, std::vector<SeriesElement>& elements);

  /// Cuts elements off an end of a stretch, on which a layer falls by a factor exp(decay).
  /// @param mode 0 for the faster of the two, 1 for the slower
  /// @param stretch is left as the rest
  /// @return the elements, from that end
  std::vector<Stretch> cut_layer(Stretch& stretch, std::size_t end, std::size_t mode, double decay,
                                 std::size_t most);

 private:
  void move_to(std::size_t side);
  [[nodiscard]] Mode<Mpfr> mode_at(const Mpfr& offset, std::size_t mode);

  const ScaledProblem& scaled_;
  SeriesPlan plan_;
  std::vector<DataFunction> functions_;  ///< f, a, c and b
  std::optional<std::size_t> side_;
  std::vector<Modeller> modellers_;
};

}  // namespace balfem::detail
