/// @file
/// Compares another program's table of results with a reference solution.
#pragma once

#include <functional>
#include <optional>

#include "balfem/certify/reference.hpp"

namespace balfem {

/// What a table may hold besides x: the four fields, and u''.
enum class Column { u, du, v, dv, d2u };
inline constexpr std::array all_columns = {Column::u, Column::du, Column::v, Column::dv,
                                           Column::d2u};

/// A number of a table. A NaN or infinity is a ball that is not finite.
struct Reading {
  Reading() = default;
  /// A binary number, taken as exact.
  template <class Real>
  explicit Reading(const Real& exact) : value(to_mpfr(exact)) {}
  Reading(Ball printed, Ball half_unit)
      : value(std::move(printed)), rounding(std::move(half_unit)) {}

  Ball value;
  Ball rounding;  ///< how far printing may have moved it
};

struct Samples {
  std::vector<Reading> x = {};
  /// Each is empty, or as long as x.
  std::vector<Reading> u = {}, du = {}, v = {}, dv = {}, d2u = {};
  /// The table's own x is start + length times these.
  Ball length = 1;
  Ball start = 0;
  /// The column dv holds v' - b u' / sqrt(eps), as a shear does.
  bool dv_is_shear = false;

  /// Summing steps in double may leave an x off by up to 2 to this power.
  static constexpr long slip_exponent = -50;

  [[nodiscard]] const std::vector<Reading>& operator[](Column column) const {
    return this->*member(column);
  }
  std::vector<Reading>& operator[](Column column) { return this->*member(column); }

 private:
  static constexpr std::vector<Reading> Samples::*member(Column column) {
    return std::array{&Samples::u, &Samples::du, &Samples::v, &Samples::dv,
                      &Samples::d2u}[static_cast<std::size_t>(column)];
  }
};

/// A long table that is handed over in parts, so that its numbers need not all be held at once.
struct SampleSource {
  std::size_t rows = 0;
  /// The rows from `first` to before `end`; each part has the same columns.
  std::function<Samples(std::size_t first, std::size_t end)> part;

  /// @throws InputError unless each column is empty, or as long as x
  static SampleSource of(Samples samples);
};

/// Absolute errors of one column, over its finite values.
struct ColumnErrors {
  Column column = Column::u;
  Ball max_error;  ///< a proved enclosure, as is rms_error, against a Reference
  Ball rms_error;
  std::size_t worst_row = 0;
  /// Contains the maximum of |field| on [0, 1], and zero too if the reference cannot tell the field
  /// from zero. For a field that is proved to vanish, the size that it would have in a layer.
  Ball scale;
  /// The largest errors within ten layer widths of an end or breakpoint, and elsewhere.
  std::optional<Ball> layer_error, interior_error;
  Ball explained_by_x;  ///< the most that the rounding of x can move the field, in the worst row
  Ball explained_by_digits;  ///< the rounding of the value there
  Ball unexplained;          ///< the largest error left in any row after both are taken off
  std::vector<std::size_t> non_finite_rows;
  /// The rows just beside a jump that were measured as if they were on its other side.
  std::vector<std::size_t> rows_across_jump;
  std::vector<Ball> errors;  ///< row by row
  /// If the values are wrong, but would fit far better after division by this, such as -1 or 1000.
  std::optional<Mpfr> common_factor = {};

  /// True if every value is finite and proved to be within tolerance * scale.
  [[nodiscard]] bool within(const Expression& tolerance) const;
  /// True if a value is not finite, or proved to be further off than that.
  [[nodiscard]] bool beyond(const Expression& tolerance) const;
};

/// The error of each column that the samples have, each row at its own x. Where a field jumps, a
/// row may hold the value of either side if x is there up to its rounding, or is a double within
/// 2^-50 of it, as summing steps leaves it. An x outside [0, 1] by that much counts as the end.
/// @throws InputError, whose subject is "row" and its index, if an x is further out or not finite
std::vector<ColumnErrors> compare(const Samples& samples, const Reference& exact);

/// The same; the source is called at the reference's precision.
std::vector<ColumnErrors> compare_in_parts(const SampleSource& source, const Reference& exact);

/// A table's error, split by a run of the same scheme in a precision high enough to have no
/// round-off.
struct ErrorSplit {
  std::vector<ColumnErrors> discretisation;  ///< of that run, at the table's x
  std::vector<ColumnErrors> round_off;       ///< of the table against that run
};
ErrorSplit split_errors(const Samples& samples, const Reference& exact,
                        const Solution<Mpfr>& scheme);

}  // namespace balfem
