// What solve and reference print for random stepped walls, against the closed form.
#include "support/cli.hpp"
#include "support/stepped_beam.hpp"

BOOST_AUTO_TEST_SUITE(random_walls_suite)
using namespace balfem;
using namespace checks;

/// Shares of the length, in increasing order: as a problem writes them, and as a point does.
constexpr std::array<std::array<const char*, 2>, 7> spellings = {
    {{"exp(-2)", "1/e^2"},
     {"1/3", "1-2/3"},
     {"pi/8", "1/(8/pi)"},
     {"0.5", "sin(pi/6)"},
     {"(sqrt(5)-1)/2", "2/(1+sqrt(5))"},
     {"sqrt(2)/2", "1/sqrt(2)"},
     {"log(pi)/log(4)", "log(pi)/log(2^2)"}}};

/// A shell, or a dimensionless problem, with jumps and rings at some of those places.
class Wall {
 public:
  explicit Wall(Random& random)
      : shell_(random.between(0, 1) == 1),
        length_(shell_ ? std::array{"2*pi", "sqrt(7)", "7.3"}.at(pick(random, 3)) : "1"),
        eps_(fmt::format("{}e-{}", random.between(1, 9), random.between(1, 6))),
        load_slope_(random.between(-9, 9)) {
    add_step("0", random, false);
    points = {"0"};
    for (const auto& [written, typed] : spellings) {
      if (random.between(0, 2) != 0) continue;
      add_step(written, random, random.between(0, 1) == 1);
      points.push_back(fmt::format("({})*{}", typed, length_));
    }
    points.insert(points.end(), {fmt::format("0.{}1*{}", random.between(1, 9), length_), length_});
    steps_.back().end = number(length_);
    std::array<std::array<std::size_t, 2>, 2> held{};
    for (std::size_t end = 0; end < 2; ++end) {
      const std::size_t kind = pick(random, 4);
      ends_[end] = std::array{"clamped", "simple", "free", "sliding"}.at(kind);
      held[end] =
          std::array<std::array<std::size_t, 2>, 4>{{{0, 1}, {0, 2}, {2, 3}, {1, 3}}}.at(kind);
    }
    beam_.emplace(steps_, held);
  }

  [[nodiscard]] std::string file() const {
    const std::string common = fmt::format("left = '{}'\nright = '{}'\nrings = [{}]\n", ends_[0],
                                           ends_[1], fmt::join(rings_, ", "));
    const std::string load = fmt::format("'{} + {}*x'", stepped(loads_), load_slope_);
    if (!shell_)
      return fmt::format("eps = {0}\na = '{1}^3'\nc = '{1}'\nf = {2}\n{3}", eps_,
                         stepped(thicknesses_), load, common);
    return fmt::format(
        "[shell]\nlength = '{}'\nradius = 3\nyoung = 2e11\npoisson = 0.3\nthickness = "
        "'{}'\npressure = {}\n{}",
        length_, stepped(thicknesses_), load, common);
  }

  [[nodiscard]] Words names() const {
    return words(shell_ ? "w slope moment shear hoop" : "u du v dv");
  }

  /// The quantities of names(), on the given side of x.
  [[nodiscard]] std::vector<Mpfr> at(const Mpfr& x, Limit limit) const {
    const Mpfr beside = x + (limit == Limit::left ? -1 : 1) * ldexp(Mpfr(1), -400);
    std::size_t k = 0;
    while (k + 1 < steps_.size() && beside > steps_[k].end) ++k;
    const auto [w, slope, moment, shear] = beam_->at(k, x);
    if (shell_) return {w, slope, moment, shear, 3 * steps_[k].foundation * w};
    const Mpfr unit = -pow(number(eps_), Mpfr(-2.5));
    return {w, slope, unit * moment, unit * shear};
  }

  /// Through every layer and across every step.
  [[nodiscard]] std::vector<std::vector<Mpfr>> samples() const {
    std::vector<std::vector<Mpfr>> result;
    for (const oracle::Step& step : steps_) {
      const Mpfr span =
          std::min(step.end - step.start, 5 * sqrt(sqrt(4 * step.stiffness / step.foundation)));
      for (int i = 0; i < 20; ++i) {
        result.push_back(at(step.start + span * i / 20, Limit::right));
        result.push_back(at(step.end - span * i / 20, Limit::left));
      }
    }
    return result;
  }

  Words points;

 private:
  static std::size_t pick(Random& random, int count) {
    return static_cast<std::size_t>(random.between(0, count - 1));
  }

  void add_step(const std::string& share, Random& random, bool ring) {
    const std::string place = fmt::format("({})*{}", share, length_);
    // A switch that is not affine has no formula for its place.
    conditions_.push_back(random.between(0, 3) == 0 ? fmt::format("x^2<({})^2", place)
                                                    : "x<" + place);
    thicknesses_.push_back(fmt::format("{}e-{}", random.between(5, 30), shell_ ? 3 : 1));
    loads_.push_back(std::to_string(random.between(10, 99)));
    const int force = ring ? random.between(1, 9) : 0;
    if (ring) rings_.push_back(fmt::format("{{at = '{}', load = {}}}", place, force));
    const Mpfr t = number(thicknesses_.back());
    if (!steps_.empty()) steps_.back().end = number(place);
    steps_.push_back({number(place), 0, t * t * t * number(shell_ ? "2e11/(12*0.91)" : eps_ + "^4"),
                      t * number(shell_ ? "2e11/9" : "4"), number(loads_.back()), load_slope_,
                      force});
  }

  [[nodiscard]] std::string stepped(const Words& values) const {
    std::string text = "(" + values.back() + ")";
    for (std::size_t k = values.size(); k-- > 1;)
      text = fmt::format("if({}, {}, {})", conditions_[k], values[k - 1], text);
    return text;
  }

  bool shell_;
  std::string length_, eps_;
  int load_slope_;
  Words conditions_, thicknesses_, loads_, rings_;
  std::array<std::string, 2> ends_;
  std::vector<oracle::Step> steps_;
  std::optional<oracle::SteppedBeam> beam_;
};

/// The oracle's own error, relative to the largest quantity.
const char* const oracle_noise = "1e-100";

/// A decimal must be the truth, rounded; a zero, within its bound or else below `zero`.
void check_printed(const std::string& text, const Mpfr& truth, const Mpfr& zero) {
  BOOST_TEST_INFO_SCOPE(text << " for " << truth.str(40));
  const std::size_t sign = text.find("+/-");
  if (sign != std::string::npos) {
    BOOST_CHECK_LE(abs(number(text.substr(0, sign)) - truth), number(text.substr(sign + 3)));
  } else if (text == "0") {
    BOOST_CHECK_LE(abs(truth), zero);
  } else {
    const auto digits =
        std::ranges::count_if(text.substr(0, text.find('e')), [](char c) { return c >= '0'; });
    BOOST_CHECK_EQUAL(text, to_decimal(truth, digits));
  }
}

void check_table(const Wall& wall, const std::string& command, const std::vector<Mpfr>& zeros) {
  const Run result =
      run(words(command + " --problem - --at " + formats::join(wall.points, ",")), wall.file());
  BOOST_REQUIRE_MESSAGE(result.status == 0, result.err);
  std::istringstream lines(formats::replace_all(result.out, " +/- ", "+/-"));
  std::size_t checked = 0;
  for (std::string line; std::getline(lines, line);) {
    const Words cells = words(line);
    if (cells.size() <= zeros.size() || std::ranges::count(wall.points, cells[0]) == 0) continue;
    if (cells.size() > zeros.size() + 2 || line.find('=') != std::string::npos) continue;
    const auto truth = wall.at(number(cells[0]), cells[1] == "(left)" ? Limit::left : Limit::right);
    for (std::size_t i = 0; i < truth.size(); ++i)
      check_printed(cells[cells.size() - truth.size() + i], truth[i], zeros[i]);
    ++checked;
  }
  BOOST_CHECK_GE(checked, wall.points.size());
}

/// No sample is beyond an extreme, and the extreme is attained in one of its places.
void check_extreme(const Wall& wall, const std::vector<std::vector<Mpfr>>& samples, std::size_t i,
                   const Json& extreme, int sign, const Mpfr& size) {
  const Mpfr value = sign * real(extreme["value"]["mid"]);
  const Mpfr radius = real(extreme["value"]["rad"]) + size * number(oracle_noise);
  BOOST_CHECK_LE(radius, size * number("1e-16"));
  for (const auto& sample : samples) BOOST_CHECK_LE(sign * sample[i], value + radius);
  Mpfr best = -2 * size;
  for (const Json& place : extreme["places"]) {
    const Mpfr lower = real(place["lower"]);
    const Mpfr upper = real(place["upper"]);
    for (const Mpfr& x : {lower, (lower + upper) / 2, upper})
      best = std::max(best, sign * wall.at(x, Limit::right)[i]);
  }
  BOOST_CHECK_GE(best, value - size * number("1e-14"));
}

BOOST_AUTO_TEST_CASE(printed_digits_and_extremes_are_those_of_the_closed_form) {
  const Precision guard(150);
  const int first = setting("BALFEM_FIRST_SEED", 0);
  for (int seed = first; seed < first + setting("BALFEM_RANDOM_PROBLEMS", 40); ++seed) {
    Random random(static_cast<unsigned>(seed));
    const Wall wall(random);
    BOOST_TEST_INFO_SCOPE("seed " << seed << "\n" << wall.file());
    const auto samples = wall.samples();
    const Words names = wall.names();
    const Json extremes =
        json_of(words("reference --problem - --digits 18 --extremes"), 0, wall.file())["extremes"];
    std::vector<Mpfr> zeros;
    for (std::size_t i = 0; i < names.size(); ++i) {
      Mpfr size = 0;
      for (const auto& sample : samples) size = std::max(size, abs(sample[i]));
      zeros.push_back(size * number("1e-36") +
                      abs(samples[0][0] + samples[1][0] + 1) * number(oracle_noise));
      if (size <= zeros.back()) continue;
      check_extreme(wall, samples, i, extremes[names[i]]["min"], -1, size);
      check_extreme(wall, samples, i, extremes[names[i]]["max"], 1, size);
    }
    check_table(wall, "solve", zeros);
    check_table(wall, "reference --digits 12", zeros);
  }
}

BOOST_AUTO_TEST_SUITE_END()
