/// @file
/// The backend of Mpfr: MPFR numbers that round to the thread's Precision, and hold up to 115
/// digits without allocating.
#pragma once

#include <algorithm>
#include <array>
#include <boost/multiprecision/number.hpp>
#include <boost/version.hpp>
#include <cmath>
#include <cstdint>
#include <ios>
#include <limits>
#include <memory>
#include <string>
#include <tuple>

#include <mpfr.h>

#include "balfem/core/precision.hpp"

namespace balfem::detail {

#if BOOST_VERSION < 107600
template <class... Types>
using BackendTypes = boost::mpl::list<Types...>;
template <int Value>
using BackendConstant = boost::mpl::int_<Value>;
#else
template <class... Types>
using BackendTypes = std::tuple<Types...>;
template <int Value>
using BackendConstant = std::integral_constant<int, Value>;
#endif

/// Copies are exact; every operation rounds to the thread's working precision.
class MpfrBackend {
 public:
  using signed_types = BackendTypes<long>;
  using unsigned_types = BackendTypes<unsigned long>;
  using float_types = BackendTypes<double, long double>;
  using exponent_type = long;

  MpfrBackend() { reset(working_bits); }
  MpfrBackend(const MpfrBackend& other) { *this = other; }
  MpfrBackend(MpfrBackend&& other) noexcept { *this = std::move(other); }
  ~MpfrBackend() = default;

  MpfrBackend& operator=(const MpfrBackend& other) {
    if (this == &other) return *this;
    if (other.heap_) {
      if (value_._mpfr_prec != other.value_._mpfr_prec) reset(other.value_._mpfr_prec);
      mpfr_set(&value_, &other.value_, MPFR_RNDN);
    } else {
      copy_inline(other);
    }
    return *this;
  }
  MpfrBackend& operator=(MpfrBackend&& other) noexcept {
    if (this == &other) return *this;
    if (other.heap_) {
      value_ = other.value_;
      heap_ = std::move(other.heap_);
      other.point_at(other.limbs_.data(), MPFR_PREC_MIN);
    } else {
      copy_inline(other);
    }
    return *this;
  }
  MpfrBackend& operator=(long x) {
    assign(mpfr_set_si, x);
    return *this;
  }
  MpfrBackend& operator=(unsigned long x) {
    assign(mpfr_set_ui, x);
    return *this;
  }
  MpfrBackend& operator=(double x) {
    assign(mpfr_set_d, x);
    return *this;
  }
  MpfrBackend& operator=(long double x) {
    assign(mpfr_set_ld, x);
    return *this;
  }
  MpfrBackend& operator=(const char* text);

  /// Stores `operation(operands...)` at the working precision; an operand may be this number.
  template <class Operation, class... Operands>
  void assign(Operation operation, Operands... operands) {
    if (value_._mpfr_prec == working_bits) [[likely]] {
      operation(&value_, operands..., MPFR_RNDN);
    } else {
      MpfrBackend result;
      operation(result.data(), operands..., MPFR_RNDN);
      *this = std::move(result);
    }
  }

  /// Adds a * b, rounded twice, without the upkeep of a temporary number.
  void add_product(const MpfrBackend& a, const MpfrBackend& b) {
    static thread_local MpfrBackend product;
    if (product.value_._mpfr_prec != working_bits) [[unlikely]]
      product.reset(working_bits);
    mpfr_mul(product.data(), a.data(), b.data(), MPFR_RNDN);
    assign(mpfr_add, data(), product.data());
  }

  void swap(MpfrBackend& other) noexcept { std::swap(*this, other); }
  void negate() noexcept { value_._mpfr_sign = -value_._mpfr_sign; }
  [[nodiscard]] int compare(const MpfrBackend& x) const { return mpfr_cmp(&value_, &x.value_); }
  [[nodiscard]] int compare(long x) const { return mpfr_cmp_si(&value_, x); }
  [[nodiscard]] int compare(unsigned long x) const { return mpfr_cmp_ui(&value_, x); }
  [[nodiscard]] int compare(double x) const { return mpfr_cmp_d(&value_, x); }
  [[nodiscard]] int compare(long double x) const { return mpfr_cmp_ld(&value_, x); }
  [[nodiscard]] std::string str(std::streamsize digits, std::ios_base::fmtflags flags) const;

  /// Makes this number a zero of the given precision.
  void reset(long bits) {
    const auto count = static_cast<std::size_t>((bits + GMP_NUMB_BITS - 1) / GMP_NUMB_BITS);
    heap_.reset(count > inline_limbs ? new mp_limb_t[count] : nullptr);
    point_at(heap_ ? heap_.get() : limbs_.data(), bits);
  }
  /// The MPFR number; its precision must not be changed through this pointer.
  mpfr_ptr data() noexcept { return &value_; }
  [[nodiscard]] mpfr_srcptr data() const noexcept { return &value_; }

  static constexpr std::size_t inline_limbs = 6;

 private:
  void point_at(mp_limb_t* limbs, long bits) noexcept {
    mpfr_custom_init_set(&value_, MPFR_ZERO_KIND, 0, bits, limbs);
  }
  void copy_inline(const MpfrBackend& other) noexcept {
    heap_.reset();
    value_ = other.value_;
    limbs_ = other.limbs_;
    value_._mpfr_d = limbs_.data();
  }

  __mpfr_struct value_{};
  std::unique_ptr<mp_limb_t[]> heap_;  // NOLINT(modernize-avoid-c-arrays): sized at run time
  std::array<mp_limb_t, inline_limbs> limbs_{};
};

#define BALFEM_MPFR_BINARY(name, function)                                                \
  inline void eval_##name(MpfrBackend& r, const MpfrBackend& a, const MpfrBackend& b) {   \
    r.assign(mpfr_##function, a.data(), b.data());                                        \
  }                                                                                       \
  inline void eval_##name(MpfrBackend& r, const MpfrBackend& a, long b) {                 \
    r.assign(mpfr_##function##_si, a.data(), b);                                          \
  }                                                                                       \
  inline void eval_##name(MpfrBackend& r, const MpfrBackend& b) { eval_##name(r, r, b); } \
  inline void eval_##name(MpfrBackend& r, long b) { eval_##name(r, r, b); }
BALFEM_MPFR_BINARY(add, add)
BALFEM_MPFR_BINARY(subtract, sub)
BALFEM_MPFR_BINARY(multiply, mul)
BALFEM_MPFR_BINARY(divide, div)
#undef BALFEM_MPFR_BINARY

#define BALFEM_MPFR_UNARY(name, function)                         \
  inline void eval_##name(MpfrBackend& r, const MpfrBackend& a) { \
    r.assign(mpfr_##function, a.data());                          \
  }
BALFEM_MPFR_UNARY(abs, abs)
BALFEM_MPFR_UNARY(fabs, abs)
BALFEM_MPFR_UNARY(floor, rint_floor)
BALFEM_MPFR_UNARY(ceil, rint_ceil)
BALFEM_MPFR_UNARY(sqrt, sqrt)
BALFEM_MPFR_UNARY(exp, exp)
BALFEM_MPFR_UNARY(log, log)
BALFEM_MPFR_UNARY(log10, log10)
BALFEM_MPFR_UNARY(sin, sin)
BALFEM_MPFR_UNARY(cos, cos)
BALFEM_MPFR_UNARY(tan, tan)
BALFEM_MPFR_UNARY(asin, asin)
BALFEM_MPFR_UNARY(acos, acos)
BALFEM_MPFR_UNARY(atan, atan)
BALFEM_MPFR_UNARY(sinh, sinh)
BALFEM_MPFR_UNARY(cosh, cosh)
BALFEM_MPFR_UNARY(tanh, tanh)
#undef BALFEM_MPFR_UNARY

inline void eval_pow(MpfrBackend& r, const MpfrBackend& a, const MpfrBackend& b) {
  r.assign(mpfr_pow, a.data(), b.data());
}
inline void eval_ldexp(MpfrBackend& r, const MpfrBackend& a, long exponent) {
  r.assign(mpfr_mul_2si, a.data(), exponent);
}
template <class Integer>
void eval_frexp(MpfrBackend& r, const MpfrBackend& a, Integer* exponent) {
  *exponent = mpfr_regular_p(a.data()) != 0 ? static_cast<Integer>(mpfr_get_exp(a.data())) : 0;
  eval_ldexp(r, a, -*exponent);
}
inline bool eval_is_zero(const MpfrBackend& a) { return mpfr_zero_p(a.data()) != 0; }
inline int eval_get_sign(const MpfrBackend& a) { return mpfr_sgn(a.data()); }
inline int eval_fpclassify(const MpfrBackend& a) {
  if (mpfr_regular_p(a.data()) != 0) return FP_NORMAL;
  if (eval_is_zero(a)) return FP_ZERO;
  return mpfr_nan_p(a.data()) != 0 ? FP_NAN : FP_INFINITE;
}
inline void eval_convert_to(long* r, const MpfrBackend& a) {
  *r = mpfr_get_si(a.data(), MPFR_RNDZ);
}
inline void eval_convert_to(unsigned long* r, const MpfrBackend& a) {
  *r = mpfr_get_ui(a.data(), MPFR_RNDZ);
}
inline void eval_convert_to(double* r, const MpfrBackend& a) {
  *r = mpfr_get_d(a.data(), MPFR_RNDN);
}
inline void eval_convert_to(long double* r, const MpfrBackend& a) {
  *r = mpfr_get_ld(a.data(), MPFR_RNDN);
}

}  // namespace balfem::detail

template <>
struct boost::multiprecision::number_category<balfem::detail::MpfrBackend>
    : balfem::detail::BackendConstant<boost::multiprecision::number_kind_floating_point> {};
