/// @file
/// Arithmetic on four numbers at once. Doubles use the widest vector instructions of the processor.
/// The order of the operations is fixed and none is fused, so every processor gives the same bits.
#pragma once

#include <array>
#include <cstring>

#include "balfem/detail/core/arithmetic.hpp"

namespace balfem::detail {

template <class Real>
using Four = std::array<Real, 4>;

/// Four doubles in one or two vector registers.
struct Packed {
  using Vector = double __attribute__((vector_size(32)));
  Vector v = {};
};

// Arrays are not aligned as vectors are, so they are copied.
inline Packed packed(const Four<double>& values) {
  Packed result;
  std::memcpy(&result.v, values.data(), sizeof values);
  return result;
}
inline Four<double> unpacked(const Packed& values) {
  Four<double> result;
  std::memcpy(result.data(), &values.v, sizeof result);
  return result;
}

#if defined(__x86_64__) && defined(__GLIBC__) && defined(__OPTIMIZE__)
template <class Kernel>
[[gnu::target("avx2"), gnu::flatten]] void with_avx2(const Kernel& kernel) {
  kernel();
}

/// For double, the kernel is compiled once more with all that it calls, except what is marked
/// noinline.
template <class Real, class Kernel>
void with_widest_vectors(const Kernel& kernel) {
  if constexpr (std::is_same_v<Real, double>) {
    if (__builtin_cpu_supports("avx2")) return with_avx2(kernel);
  }
  kernel();
}
#else
template <class Real, class Kernel>
void with_widest_vectors(const Kernel& kernel) {
  kernel();
}
#endif

template <class Real>
Four<Real> multiple(const Four<Real>& x, const Real& factor) {
  return {product(x[0], factor), product(x[1], factor), product(x[2], factor),
          product(x[3], factor)};
}
inline Four<double> multiple(const Four<double>& x, double factor) {
  return unpacked({packed(x).v * factor});
}

template <class Real>
void add_to(Four<Real>& sum, const Four<Real>& x) {
  for (std::size_t i = 0; i < 4; ++i) add_signed(sum[i], x[i], false);
}
inline void add_to(Four<double>& sum, const Four<double>& x) {
  sum = unpacked({packed(sum).v + packed(x).v});
}

/// sum += factor * x.
template <class Real>
void add_multiple(Four<Real>& sum, const Four<Real>& x, const Real& factor) {
  for (std::size_t i = 0; i < 4; ++i) add_product(sum[i], x[i], factor);
}
inline void add_multiple(Four<double>& sum, const Four<double>& x, double factor) {
  add_to(sum, multiple(x, factor));
}

/// Adds factor times the first entry to the second, and times the third to the fourth.
template <class Real>
void add_shifted(Four<Real>& x, const Real& factor) {
  for (std::size_t i = 0; i < 4; i += 2) add_product(x[i + 1], factor, x[i]);
}
inline void add_shifted(Four<double>& x, double factor) {
  const Packed given = packed(x);
  x = unpacked({given.v + Packed::Vector{0, given.v[0], 0, given.v[2]} * factor});
}

}  // namespace balfem::detail
