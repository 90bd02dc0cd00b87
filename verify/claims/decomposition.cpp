#include "claims/estimate.hpp"
#include "io/text.hpp"

namespace balfem::cli {
namespace {

constexpr int sampled_widths = 24;

/// The largest constant in the bounds on the derivatives up to order p + 3 of one part of the
/// solution, sampled through the layers and across each piece.
Mpfr derivative_constant(const Setting& setting, Part part) {
  const detail::Layout layout(setting.subject->problem, 256);
  const auto formula = detail::closed_form(layout);
  if (!formula || formula->regular.empty()) throw Unavailable{unknown_regular_part};
  const auto guard = Precision::from_bits(layout.bits + 2 * detail::bits_below_one(layout.eps));
  const bool layers = part == Part::layers;
  Ball largest;
  for (std::size_t side = 0; side < 2 * layout.pieces.size(); ++side) {
    const detail::Piece& piece = layout.pieces[side / 2];
    const Expression& g = (layers ? formula->layers : formula->regular)[side / 2];
    detail::Modeller modeller(layout.on_side(g, side), "the solution");
    detail::Modeller residual(
        layout.on_side(
            detail::load_of(g, piece.a, piece.c, layout.problem.eps) - (layers ? 0 : piece.f),
            side),
        "the residual");
    const Ball width = layout.eps * sqrt(sqrt((piece.a / piece.c).enclose()));
    const Ball span = layers ? detail::smaller(detail::midpoint_of(piece.length / 2),
                                               detail::midpoint_of(sampled_widths * width))
                             : piece.length / 2;
    for (int i = 0; i <= 2 * sampled_widths; ++i) {
      const Ball depth = span * i / (2 * sampled_widths);
      const Ball offset = side % 2 == 0 ? depth : -depth;
      if (!residual.jet(offset, 1, 1)[0].contains(0))
        throw Unavailable{"a part of the solution does not solve its equation"};
      const Ball envelope = layers ? detail::arb_call(arb_exp, -depth / width) : Ball(1);
      Ball factorial = 1;
      long order = 0;
      for (const Ball& term : modeller.jet(offset, layers ? width : Ball(1),
                                           static_cast<std::size_t>(setting.choice.p) + 4)) {
        largest = detail::larger(largest, detail::mignitude(term * factorial / envelope));
        factorial *= ++order;
      }
    }
  }
  return largest.mid();
}

Finding check_decomposition(Verifier& verifier) {
  const std::vector<Scheme> highest = {verifier.schemes().back()};
  const std::size_t n = verifier.sizes().front();
  std::vector<Judgement> judgements = judge_in_eps(
      verifier, "|u_reg^(k)| <= C", highest, n,
      [](const Setting& setting) { return derivative_constant(setting, Part::regular); });
  append(
      judgements,
      judge_in_eps(
          verifier,
          fmt::format("|u_bl^(k)| <= C eps^{} exp(-dist/eps)", verifier.control ? "(1-k)" : "-k"),
          highest, n, [&](const Setting& setting) {
            return derivative_constant(setting, Part::layers) /
                   (verifier.control ? setting.subject->problem.eps.value<Mpfr>() : Mpfr(1));
          }));
  return summarise(judgements, verifier);
}

}  // namespace

Claim decomposition_claim() {
  return {"decomposition",
          "equation (2)",
          "u = u_reg + u_bl with |u_reg^(k)| <= C and |u_bl^(k)| <= C eps^-k exp(-dist/eps) for k "
          "<= p + 3; u_reg carries the load",
          "the layers' bound times eps",
          {},
          check_decomposition};
}

}  // namespace balfem::cli
