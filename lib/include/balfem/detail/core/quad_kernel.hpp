/// @file
/// A fused multiply-add on the bits of IEEE quadruple numbers.
///
/// GCC's software routines read the rounding mode and raise flags in every operation, and its fmaq
/// is slower still. This one has no branch that depends on signs or on which term is larger.
#pragma once

#include <array>
#include <bit>
#include <cstdint>

namespace balfem::detail {

struct QuadBits {
  std::uint64_t low;
  std::uint64_t high;  ///< the sign, 15 bits of exponent and the top 48 of the fraction
};

/// sum += a * b, with an error of at most half a unit in the last place plus 2^-121 of the larger
/// term. Returns false, and does nothing, if a subnormal or non-finite number is involved.
[[gnu::always_inline]] inline bool fused_add_product(QuadBits& sum, const QuadBits& a,
                                                     const QuadBits& b) {
  using Word = std::uint64_t;
  __extension__ using Wide = unsigned __int128;
  constexpr int bias = 16383;
  constexpr int all_ones = 0x7FFF;
  const auto exponent = [](const QuadBits& x) {
    return static_cast<int>(x.high >> 48U) & all_ones;
  };
  const auto is_normal = [](int field) { return static_cast<unsigned>(field - 1) < all_ones - 1; };
  const auto is_zero = [](const QuadBits& x) { return (x.high << 1U | x.low) == 0; };
  const auto top = [](const QuadBits& x) { return x.high << 15U | x.low >> 49U | Word{1} << 63U; };
  const auto upper = [](Wide x) { return static_cast<Word>(x >> 64U); };
  const auto join = [](Word high, Word low) { return Wide{high} << 64U | low; };
  if (!is_normal(exponent(a)) || !is_normal(exponent(b))) [[unlikely]] {
    return (is_zero(a) && exponent(b) != all_ones) || (is_zero(b) && exponent(a) != all_ones);
  }
  const int product_exponent = exponent(a) + exponent(b) - bias;
  const Word present = is_zero(sum) ? 0 : ~Word{0};
  if (present != 0 ? !is_normal(exponent(sum)) : !is_normal(product_exponent)) [[unlikely]]
    return false;

  // Both terms get their unit at bit 124, which leaves twelve guard bits and room for the carry.
  const Wide product = (Wide{top(a)} * top(b) + upper(Wide{top(a)} * (b.low << 15U)) +
                        upper(Wide{top(b)} * (a.low << 15U))) >>
                       2U;
  const int gap = product_exponent - exponent(sum);
  const Word product_sign = (a.high ^ b.high) >> 63U;
  const Word sum_sign = sum.high >> 63U;
  const std::array<Wide, 2> terms = {product, join(top(sum) >> 3U & present, sum.low << 12U)};
  const unsigned leader = static_cast<unsigned>(gap) >> 31U;
  const int distance = gap < 0 ? -gap : gap;
  const auto negated_if = [&](Wide x, Word flag) { return (x ^ join(0 - flag, 0 - flag)) + flag; };
  Wide total = terms[leader] + negated_if(terms[1 - leader] >> (distance < 127 ? distance : 127),
                                          product_sign ^ sum_sign);
  const Word flipped = upper(total) >> 63U;
  total = negated_if(total, flipped);

  int result_exponent = product_exponent - (gap & -static_cast<int>(leader)) + 3;
  if (upper(total) == 0) [[unlikely]] {
    if (total == 0) return sum = {}, true;
    total <<= 62U;
    result_exponent -= 62;
    if (upper(total) == 0) return false;
  }
  const auto shift = static_cast<unsigned>(std::countl_zero(upper(total)) - 1);
  result_exponent -= static_cast<int>(shift) + 1;
  if (!is_normal(result_exponent)) [[unlikely]]
    return false;
  total <<= shift & 63U;
  total = (total + (0x1FFFU + (static_cast<Word>(total) >> 14U & 1U))) >> 14U;
  // The leading bit of the significand, or its carry, adds into the exponent.
  const Word sign = product_sign ^ (leader & (product_sign ^ sum_sign)) ^ flipped;
  sum = {static_cast<Word>(total),
         (sign << 63U | static_cast<Word>(result_exponent - 1) << 48U) + upper(total)};
  return true;
}

}  // namespace balfem::detail
