// Compiles the whole pipeline for one scalar.
#pragma once

#include "balfem/analysis/approximation.hpp"

#define BALFEM_INSTANTIATE(Real) \
  BALFEM_MODEL(, Real)           \
  BALFEM_MAKE_MESH(, Real)       \
  BALFEM_SOLVE(, Real)           \
  BALFEM_EXACT_SOLUTION(, Real)  \
  BALFEM_ERRORS(, Real)          \
  BALFEM_APPROXIMATION(, Real)
