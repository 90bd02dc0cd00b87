/// @file
/// All of the numerics. The verifier is in <balfem/verify.hpp>.
#pragma once

#include "balfem/certify/compare.hpp"
#include "balfem/certify/constants.hpp"
#include "balfem/certify/error_enclosure.hpp"
#include "balfem/certify/extremes.hpp"
#include "balfem/certify/orthogonality.hpp"
#include "balfem/certify/reference.hpp"
#include "balfem/certify/theorems.hpp"
#include "balfem/detail/solver/block_inverse.hpp"  // for scalars that are not compiled in
#include "balfem/fem/approximation.hpp"
#include "balfem/fem/assemble.hpp"
#include "balfem/fem/decomposition.hpp"
#include "balfem/fem/far.hpp"
#include "balfem/problem/physical.hpp"
#include "balfem/problem/reactions.hpp"
