// Saved reference solutions; docs/formats.md describes the file.
#pragma once

#include "balfem/certify/spline.hpp"
#include "io/problem_source.hpp"

namespace balfem::cli {

/// No bound is stored: whoever loads the file proves it again.
struct SavedReference {
  ProblemSource source;
  int digits = 0;
  Spline spline;
};

std::string write_reference(const SavedReference& saved);
/// @throws InputError if the text is damaged, or of a later format
SavedReference parse_reference(std::string_view text);

}  // namespace balfem::cli
