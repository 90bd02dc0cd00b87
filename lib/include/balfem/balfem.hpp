/// @file
/// The whole library, but for its use with Eigen (scalar/eigen.hpp).
#pragma once

#include "balfem/analysis/approximation.hpp"
#include "balfem/certify/compare.hpp"
#include "balfem/certify/constants.hpp"
#include "balfem/certify/error_enclosure.hpp"
#include "balfem/certify/orthogonality.hpp"
#include "balfem/certify/reference.hpp"
#include "balfem/problem/physical.hpp"
