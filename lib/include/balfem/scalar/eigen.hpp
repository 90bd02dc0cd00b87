/// @file
/// The path under which release 1.0 has core/eigen.hpp.
#pragma once

#include "balfem/core/eigen.hpp"
