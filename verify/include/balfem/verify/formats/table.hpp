/// @file
/// Tables as data, and their writers.
#pragma once

#include <string>
#include <vector>

#include "balfem/core/scalar.hpp"

namespace balfem::formats {

struct Cell {
  Cell() = default;
  Cell(std::string words) : shown(words), full(std::move(words)) {}
  Cell(const char* words) : Cell(std::string(words)) {}

  /// A number, as a person reads it and as a program does.
  static Cell number(std::string shown, std::string full) {
    Cell cell(std::move(shown));
    cell.full = std::move(full);
    cell.numeric = true;
    return cell;
  }
  static Cell number(const std::string& text) { return number(text, text); }
  static Cell real(const Mpfr& x, long shown, long full) {
    return number(to_decimal(x, shown), to_decimal(x, full));
  }
  /// With two decimals, as rates are shown.
  static Cell fixed(const Mpfr& x, long full) {
    return number(x.str(2, std::ios_base::fixed), to_decimal(x, full));
  }
  template <class Integer>
  static Cell count(Integer n) {
    return number(std::to_string(n));
  }
  static Cell none() { return number("-", ""); }

  std::string shown;
  std::string full;
  bool numeric = false;
};

struct Table {
  std::string title;
  std::vector<std::string> columns;
  std::vector<std::vector<Cell>> rows = {};
  std::vector<std::string> notes = {};
};

std::string as_text(const Table& table);
/// The header and the rows, at full precision. Text that a spreadsheet would run as a formula gets
/// an apostrophe in front.
std::string as_csv(const Table& table);
/// Needs the package booktabs.
std::string as_latex(const Table& table);
std::string as_html(const Table& table);

std::string escape_latex(std::string_view text);
/// For HTML and SVG, in text or in a quoted attribute.
std::string escape_markup(std::string_view text);

}  // namespace balfem::formats
