/// @file
/// Saved reference solutions; docs/formats.md describes the file.
#pragma once

#include "balfem/certify/spline.hpp"
#include "balfem/verify/formats/stated_problem.hpp"

namespace balfem::formats {

/// No bound is stored: whoever loads the file proves it again.
struct SavedReference {
  ProblemSource source;
  int digits = 0;
  Spline spline;
};

std::string write_reference(const SavedReference& saved);
/// @throws InputError if the text is damaged, or of a later format
SavedReference parse_reference(std::string_view text);

struct LoadedReference {
  StatedProblem problem;
  Reference reference;
  int digits;  ///< that it was saved for
};

/// Parses the text and proves the bound again.
LoadedReference load_reference(std::string_view text);

}  // namespace balfem::formats
