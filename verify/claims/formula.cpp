#include "claims/formula.hpp"

#include <cctype>

#include "balfem/mesh/make_mesh.hpp"
#include "claims/estimate.hpp"
#include "io/text.hpp"

namespace balfem::cli {
namespace {

/// The variable whose powers the theory gives for a mesh. A mesh that is not adapted to the layers
/// is held to the paper's.
Expression rate_variable(const Setting& setting) {
  const Expression n = static_cast<long>(setting.choice.N);
  const auto of = [&](const char* text) { return Expression::parse(text, {{"N", n}}); };
  switch (setting.choice.mesh) {
    case MeshKind::shishkin:
    case MeshKind::uniform:
      return of("log(N)/N");
    case MeshKind::vulanovic:
      return of("1/(N*(1 + 1/log(N)))");
    case MeshKind::polynomial:
      return of("sqrt(log(N))/N");
    case MeshKind::generated: {
      const auto guard = Precision::from_bits(64);
      const Model<Mpfr> thin({.eps = "1e-30"});
      return Expression::exactly(make_mesh(thin, setting.choice).resolution());
    }
    default:
      return 1 / n;
  }
}

Expression::Symbols all_symbols() {
  Expression::Symbols symbols;
  for (const char* name : {"N", "p", "eps", "lambda", "sigma", "h"}) symbols[name] = 1;
  for (const auto& group : quantity_names()) {
    for (const std::string& name : group.second) symbols[name] = 1;
  }
  return symbols;
}

}  // namespace

Formula::Formula(std::string text, const std::string& place) : text_(std::move(text)) {
  at_place(place, [&] { return Expression::parse(text_, all_symbols()); });
  std::string words = lower(text_);
  std::ranges::replace_if(
      words, [](char c) { return std::isalnum(static_cast<unsigned char>(c)) == 0 && c != '_'; },
      ' ');
  words = " " + words + " ";
  for (const auto& [group, names] : quantity_names()) {
    for (const std::string& name : names) {
      if (words.find(" " + name + " ") != std::string::npos) names_[name] = group;
    }
  }
}

Ball Formula::at(Verifier& verifier, const Setting& setting, bool from_checks) const {
  const Expression& eps = setting.subject->problem.eps;
  Expression::Symbols symbols = all_symbols();
  symbols["N"] = static_cast<long>(setting.choice.N);
  symbols["p"] = setting.choice.p;
  symbols["eps"] = eps;
  symbols["lambda"] = setting.choice.lambda_at(eps);
  symbols["sigma"] = setting.choice.sigma_at(eps);
  symbols["h"] = rate_variable(setting);
  for (const auto& [name, group] : names_) {
    const Measurement& measured = verifier.measurement(setting, group);
    const Quantities& quantities = from_checks ? measured.checks : measured.values;
    if (!quantities.contains(name)) {
      throw Unavailable{quantities.empty() ? unknown_regular_part
                                           : "the standard form has no error " + name};
    }
    symbols[name] = Expression::exactly(quantities.at(name));
  }
  return Expression::parse(text_, symbols).enclose();
}

}  // namespace balfem::cli
