// References of random beams, with all that can stand on them, against a Taylor-series solver.
#include "support/checks.hpp"
#include "support/shooting.hpp"

BOOST_AUTO_TEST_SUITE(random_beams_suite)
using namespace balfem;
using namespace checks;

enum class Kind { any, softened, near_mechanism, near_buckling };

/// Its stiffness is about 1 and its length about 2, so that the other data are easily judged.
class RandomBeam {
 public:
  RandomBeam(Random& random, Kind kind) : random_(random), kind_(kind) {
    beam.start = one_in(3) ? random.hundredths(-500, 500) : 0;
    places = {beam.start};
    for (int spans = random.between(1, 4); spans > 0; --spans) {
      places.push_back(places.back() + (one_in(20) ? pow(Expression(10), -random.between(3, 12))
                                                   : random.hundredths(20, 90)));
      add_span();
    }
    beam.length = places.back() - beam.start;
    for (std::size_t k = 0; k < places.size(); ++k) beam.supports.points.push_back(point(k));
    beam.supports.left = end(true);
    beam.supports.right = end(false);
  }

  /// With the tension times a factor.
  [[nodiscard]] oracle::ShotBeam shot(const Mpfr& factor = 1) const {
    std::vector<oracle::Span> spans = spans_;
    for (oracle::Span& span : spans)
      span.tension = {span.tension.value * factor, span.tension.slope * factor};
    std::vector<oracle::Joint> joints;
    for (const auto& [at, force, couple, spring, rotational_spring, support, hinge] :
         beam.supports.points) {
      joints.push_back({number(at), number(force), number(couple), number(spring),
                        number(rotational_spring),
                        support ? std::optional(number(*support)) : std::nullopt, hinge});
    }
    const auto outside = [](const End& end) {
      const auto [first, second] = prescribed_fields(end.kind);
      return oracle::Outside{{static_cast<std::size_t>(first), static_cast<std::size_t>(second)},
                             {number(end.first), number(end.second)}};
    };
    return {spans, joints, {outside(beam.supports.left), outside(beam.supports.right)}};
  }

  /// The factor of the compression at which it buckles, to 20 digits.
  [[nodiscard]] Mpfr critical_factor() const {
    const Precision guard(40);
    Mpfr low = 1 / (4 * pow(number(beam.length), 2));
    Mpfr at_low = shot(low).determinant();
    Mpfr high = low;
    Mpfr at_high = at_low;
    while (at_high * at_low > 0) {
      std::tie(low, at_low) = std::pair(high, at_high);
      at_high = shot(high *= 1.5).determinant();
    }
    // The Illinois method.
    while (abs(high - low) > high * 1e-22 && at_high != 0) {
      const Mpfr next = high - at_high * (high - low) / (at_high - at_low);
      const Mpfr at_next = shot(next).determinant();
      if (at_next * at_high < 0) std::tie(low, at_low) = std::pair(high, 2 * at_high);
      at_low /= 2;
      std::tie(high, at_high) = std::pair(next, at_next);
    }
    return high;
  }

  Beam beam{.stiffness = 0, .foundation = 0};
  std::vector<Expression> places;

 private:
  bool one_in(int count) { return random_.between(1, count) == 1; }
  Expression sometimes(int count, int low, int high) {
    return one_in(count) ? random_.hundredths(low, high) : 0;
  }

  /// Continues a datum linearly, between values in a range of hundredths.
  oracle::Line extend(Expression& datum, int low, int high) {
    const Expression& from = places[places.size() - 2];
    const Expression first = random_.hundredths(low, high);
    const Expression slope =
        one_in(2) ? 0 : (random_.hundredths(low, high) - first) / (places.back() - from);
    const Expression line = first + slope * (Expression::x() - from);
    datum =
        Expression::parse("if(x < X, before, line)",
                          {{"x", Expression::x()}, {"X", from}, {"before", datum}, {"line", line}});
    return {number(line.with_x(0)), number(slope)};
  }

  void add_span() {
    oracle::Span& span = spans_.emplace_back();
    span.stiffness = extend(beam.stiffness, 100, 125);
    span.load = extend(beam.load, -300, 300);
    // A cantilever of this length bears a compression of 0.19, and a negative foundation of 0.07.
    const std::array<std::array<int, 4>, 4> ranges = {
        {{0, one_in(2) ? 0 : 20000, 0, one_in(2) ? 0 : 900000},
         {-8, 50, -3, 50},
         {0, 0, 0, 0},
         {-120, -80, 0, 0}}};
    const auto& range = ranges.at(static_cast<std::size_t>(kind_));
    span.tension = extend(beam.tension, range[0], range[1]);
    span.foundation = extend(beam.foundation, range[2], range[3]);
  }

  PointCondition point(std::size_t k) {
    const bool inside = k > 0 && k + 1 < places.size();
    PointCondition point{places[k], sometimes(2, -300, 300), sometimes(3, -300, 300)};
    if (kind_ == Kind::near_buckling) return point;
    if (kind_ == Kind::near_mechanism) {
      point.spring = random_.hundredths(10, 90) * pow(Expression(10), -random_.between(3, 20));
      point.hinge = inside && one_in(3);
    } else {
      point.spring = sometimes(3, 1, 90000);
      point.rotational_spring = sometimes(4, 1, 9000);
      if (inside && one_in(3)) point.support = sometimes(2, -50, 50);
      point.hinge = inside && kind_ == Kind::any && one_in(3);
    }
    if (point.hinge) point.couple = point.rotational_spring = 0;
    return point;
  }

  End end(bool left) {
    auto kind = static_cast<EndKind>(random_.between(0, 3));
    if (kind_ == Kind::near_mechanism) kind = EndKind::free;
    if (left && (kind_ == Kind::softened || kind_ == Kind::near_buckling)) kind = EndKind::clamped;
    return {kind, sometimes(3, -100, 100), sometimes(3, -100, 100)};
  }

  Random& random_;
  Kind kind_;

  std::vector<oracle::Span> spans_;
};

/// The oracle's own error is far below this.
const char* const shooting_noise = "1e-45";

void check(const Ball& found, const Mpfr& expected) {
  BOOST_CHECK_LE(gap(found.mid(), expected),
                 found.rad() + number(shooting_noise) * (1 + abs(expected)));
}

void check_values(const RandomBeam& given, const Structure& structure, const Reference& exact,
                  const oracle::ShotBeam& truth, Random& random) {
  const auto scaled = [&](const Expression& x) { return (x - structure.start) / structure.length; };
  for (std::size_t k = 0; k + 1 < given.places.size(); ++k) {
    for (const Expression& share : {Expression(0), random.hundredths(1, 99), Expression(1)}) {
      const Expression x = given.places[k] + share * (given.places[k + 1] - given.places[k]);
      const Limit limit = share.is_zero() ? Limit::right : Limit::left;
      const oracle::State state = truth.at(k, number(x));
      for (std::size_t i = 0; i < state.size(); ++i)
        check(structure.responses[i]
                  .beside(scaled(x), limit)
                  .at(scaled(x), exact.at(scaled(x), limit)),
              state[i]);
    }
  }
}

void check_reactions(const RandomBeam& given, const Structure& structure, const Reference& exact,
                     const oracle::ShotBeam& truth) {
  const auto fields = [&](const Expression& x, Limit limit) { return exact.at(x, limit); };
  for (const Reaction& reaction : reactions(structure.problem, fields)) {
    std::size_t k = 0;
    while (!((given.places.at(k) - structure.start) / structure.length - reaction.at).is_zero())
      ++k;
    // What the ground takes is the rise of the shear that the loads do not explain.
    const PointCondition& point = given.beam.supports.points[k];
    oracle::State left = truth.beside(k, 0);
    oracle::State right = truth.beside(k, 1);
    const bool is_last = k + 1 == given.places.size();
    if (k == 0 || is_last) {
      for (const Field held : prescribed_fields(
               (is_last ? given.beam.supports.right : given.beam.supports.left).kind)) {
        if (held == Field::u || held == Field::du)
          (is_last ? right : left).at(held == Field::u ? 3 : 2) = 0;
      }
    }
    const Ball unit = structure.force_unit.enclose();
    if (reaction.force) check(*reaction.force * unit, right[3] - left[3] + number(point.force));
    if (reaction.couple)
      check(*reaction.couple * unit * structure.length.enclose(),
            left[2] - right[2] + number(point.couple));
  }
}

void check_enclosures(const RandomBeam& given, const Structure& structure,
                      const oracle::ShotBeam& truth, Random& random) {
  const int digits = random.between(3, 16);
  const Reference exact = reference(structure.problem, digits);
  BOOST_CHECK_GE(exact.digits(), digits);
  check_values(given, structure, exact, truth, random);
  check_reactions(given, structure, exact, truth);
}

BOOST_AUTO_TEST_CASE(enclosures_contain_the_solution_and_only_stable_beams_get_one) {
  const Precision guard(140);
  const int first = setting("BALFEM_FIRST_SEED", 0);
  std::map<std::string, int> outcomes;
  for (int seed = first; seed < first + setting("BALFEM_RANDOM_PROBLEMS", 80); ++seed) {
    BOOST_TEST_INFO_SCOPE("seed " << seed);
    Random random(static_cast<unsigned>(seed));
    const Kind kind = seed % 2 == 0 ? Kind::any : static_cast<Kind>(1 + seed / 2 % 3);
    RandomBeam given(random, kind);
    Mpfr factor = 1;
    if (kind == Kind::near_buckling) {
      const Mpfr critical = given.critical_factor();
      const Mpfr margin = pow(Mpfr(10), -random.between(1, 15));
      Beam buckled = given.beam;
      buckled.tension = buckled.tension * Expression::exactly(critical * (1 + margin));
      BOOST_CHECK_THROW((void)reference(Structure(buckled).problem, 5), UndecidedError);
      factor = critical * (1 - margin);
      given.beam.tension = given.beam.tension * Expression::exactly(factor);
    }
    const oracle::ShotBeam truth = given.shot(factor);
    if (kind == Kind::any && abs(truth.determinant()) < number("1e-110")) {
      CHECK_REFUSED(Structure{given.beam}, "mechanism");
      ++outcomes["mechanisms"];
      continue;
    }
    check_enclosures(given, Structure(given.beam), truth, random);
    ++outcomes["enclosed"];
  }
  BOOST_TEST_MESSAGE(outcomes["enclosed"] << " enclosed, " << outcomes["mechanisms"]
                                          << " mechanisms");
  BOOST_CHECK_GT(outcomes["enclosed"], outcomes["mechanisms"]);
}

BOOST_AUTO_TEST_SUITE_END()
