// Compiles the whole pipeline for one scalar.
#pragma once

#include "balfem/detail/solver/block_inverse.hpp"
#include "balfem/fem/approximation.hpp"

#define BALFEM_INSTANTIATE(Real)       \
  BALFEM_DETAIL_INVERSE(, Real)        \
  BALFEM_DETAIL_MODEL(, Real)          \
  BALFEM_DETAIL_MAKE_MESH(, Real)      \
  BALFEM_DETAIL_SOLVE(, Real)          \
  BALFEM_DETAIL_EXACT_SOLUTION(, Real) \
  BALFEM_DETAIL_ERRORS(, Real)         \
  BALFEM_DETAIL_APPROXIMATION(, Real)
