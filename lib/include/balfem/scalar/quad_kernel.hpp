/// @file
/// A fused multiply-add on the bits of IEEE quadruple numbers.
///
/// GCC's software routines read the rounding mode and raise flags in every operation, and its fmaq
/// is slower still. This one is inline, and about four times as fast as a product and a sum.
#pragma once

#include <bit>
#include <cstdint>

namespace balfem::detail {

__extension__ using Bits128 = unsigned __int128;

/// sum += a * b, with an error of at most half a unit in the last place plus 2^-121 of the larger
/// term. Returns false, and does nothing, if a subnormal or non-finite number is involved.
[[gnu::always_inline]] inline bool fused_add_product(Bits128& sum, Bits128 a, Bits128 b) {
  constexpr int bias = 16383;
  constexpr int all_ones = 0x7FFF;
  const auto high = [](Bits128 x) { return static_cast<std::uint64_t>(x >> 64U); };
  const auto exponent = [&](Bits128 x) { return static_cast<int>(high(x) >> 48U) & all_ones; };
  const auto is_normal = [](int field) { return static_cast<unsigned>(field - 1) < all_ones - 1; };
  const auto significand = [](Bits128 x) { return x << 15U | Bits128{1} << 127U; };
  if (!is_normal(exponent(a)) || !is_normal(exponent(b))) [[unlikely]] {
    return (a << 1U == 0 && exponent(b) != all_ones) || (b << 1U == 0 && exponent(a) != all_ones);
  }
  const bool from_zero = sum << 1U == 0;
  if (!is_normal(exponent(sum)) && !from_zero) [[unlikely]] return false;

  // Both terms get their unit at bit 124, which leaves twelve guard bits and room for the carry.
  const Bits128 x = significand(a);
  const Bits128 y = significand(b);
  const Bits128 product = (Bits128{high(x)} * high(y) + high(Bits128{high(x)} * static_cast<std::uint64_t>(y)) + high(Bits128{high(y)} * static_cast<std::uint64_t>(x))) >> 2U;
  const Bits128 addend = from_zero ? 0 : significand(sum) >> 3U;
  const int product_exponent = exponent(a) + exponent(b) - bias;
  const int gap = product_exponent - exponent(sum);
  const bool product_leads = gap >= 0;
  const int shift = product_leads ? gap : -gap;
  const Bits128 smaller = (product_leads ? addend : product) >> (shift < 127 ? shift : 127);
  const std::uint64_t product_sign = high(a ^ b) >> 63U;
  const std::uint64_t sum_sign = high(sum) >> 63U;
  const Bits128 opposed = Bits128{0} - (product_sign ^ sum_sign);
  Bits128 total = (product_leads ? product : addend) + ((smaller ^ opposed) - opposed);
  const std::uint64_t flipped = high(total) >> 63U;
  total = flipped != 0 ? Bits128{0} - total : total;
  if (high(total) == 0 && total == 0) [[unlikely]] {
    sum = 0;
    return !from_zero;
  }

  const int zeros = high(total) != 0 ? std::countl_zero(high(total)) : 64 + std::countl_zero(static_cast<std::uint64_t>(total));
  const int result_exponent = (product_leads ? product_exponent : exponent(sum)) + 3 - zeros;
  if (!is_normal(result_exponent) || (from_zero && !product_leads)) [[unlikely]] return false;
  total <<= zeros - 1;
  const Bits128 rounded = (total + 0x1FFFU + (static_cast<std::uint64_t>(total) >> 14U & 1U)) >> 14U;
  // The leading bit of the significand, or its carry, adds into the exponent.
  const std::uint64_t head = ((product_leads ? product_sign : sum_sign) ^ flipped) << 63U | static_cast<std::uint64_t>(result_exponent - 1) << 48U;
  sum = (Bits128{head} << 64U) + rounded;
  return true;
}

}  // namespace balfem::detail
