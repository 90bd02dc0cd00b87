// What the tests of the library share.
#pragma once

#include <boost/mpl/list.hpp>
#include <boost/test/unit_test.hpp>
#include <cstdlib>
#include <random>

#include "balfem/balfem.hpp"

namespace checks {

/// Mpfr runs at each thread's default of 50 digits.
using Scalars = boost::mpl::list<double, balfem::Quad, balfem::Mpfr>;

/// So many units in the last place of Real.
template <class Real>
balfem::Mpfr ulps(long count) {
  return ldexp(balfem::Mpfr(count), 1 - balfem::precision_bits<Real>());
}

/// |a - b|, computed far beyond the precision of either.
template <class A, class B>
balfem::Mpfr gap(const A& a, const B& b) {
  const balfem::Mpfr first = balfem::to_mpfr(a);
  const balfem::Mpfr second = balfem::to_mpfr(b);
  const balfem::Precision guard(300);
  return abs(first - second);
}

/// A constant to 300 digits.
inline balfem::Ball exactly(const balfem::Expression& constant) {
  const balfem::Precision guard(300);
  return constant.enclose();
}
inline balfem::Mpfr number(const balfem::Expression& constant) { return exactly(constant).mid(); }

/// The message with which `work` is refused; empty if it is not.
template <class Work>
std::string refusal(const Work& work) {
  try {
    work();
  } catch (const balfem::InputError& error) {
    return error.what();
  }
  return "";
}

inline boost::test_tools::predicate_result contains(const std::string& text,
                                                    const std::string& part) {
  boost::test_tools::predicate_result result(text.find(part) != std::string::npos);
  if (!result) result.message() << "'" << text << "' lacks '" << part << "'";
  return result;
}

/// A number from the environment.
inline int setting(const char* name, int otherwise) {
  const char* text = std::getenv(name);  // NOLINT(concurrency-mt-unsafe): nothing sets it
  return text != nullptr ? std::stoi(text) : otherwise;
}

/// The same numbers on every platform, which the standard's distributions do not promise.
class Random {
 public:
  explicit Random(unsigned seed) : engine_(seed) {}
  int between(int low, int high) {
    return low + static_cast<int>(engine_() % static_cast<unsigned>(high - low + 1));
  }
  /// A multiple of 1/100.
  balfem::Expression hundredths(int low, int high) {
    return balfem::Expression(between(low, high)) / 100;
  }

 private:
  std::mt19937 engine_;
};

}  // namespace checks

#define CHECK_CONTAINS(text, part) BOOST_CHECK(checks::contains(text, part))
#define CHECK_REFUSED(statement, cause) CHECK_CONTAINS(checks::refusal([&] { statement; }), cause)
