/// @file
/// Quad: the compiler's 128-bit type where libquadmath exists, else one of Boost in software.
#pragma once

#ifdef BALFEM_HAVE_QUADMATH
#include <boost/multiprecision/float128.hpp>
#else
#include <boost/multiprecision/cpp_bin_float.hpp>
#endif

namespace balfem {

/// IEEE quadruple precision: 113 bits.
#ifdef BALFEM_HAVE_QUADMATH
using Quad = boost::multiprecision::float128;
#else
using Quad = boost::multiprecision::cpp_bin_float_quad;
#endif

}  // namespace balfem
