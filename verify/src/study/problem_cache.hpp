// A problem with all that is prepared once for it and shared between threads.
#pragma once

#include <map>
#include <memory>
#include <mutex>
#include <tuple>

#include "balfem/certify/reference.hpp"
#include "balfem/fem/exact_solution.hpp"
#include "balfem/fem/far.hpp"
#include "balfem/verify/grid.hpp"
#include "balfem/verify/run_control.hpp"

namespace balfem {

/// Values that are each made once, by the first thread that asks.
template <class Key, class Value>
class Memo {
 public:
  template <class Make>
  const Value& get(const Key& key, const Make& make) {
    std::unique_lock lock(mutex_);
    Slot& slot = slots_[key];
    lock.unlock();
    const std::lock_guard slot_lock(slot.mutex);
    if (!slot.value) slot.value = std::make_unique<Value>(make());
    return *slot.value;
  }

 private:
  struct Slot {
    std::mutex mutex;
    std::unique_ptr<Value> value;
  };
  std::mutex mutex_;
  std::map<Key, Slot> slots_;
};

enum class SolutionPart { whole, regular, layers };

/// A Model or ExactSolution for Mpfr is that of the thread's Precision.
class ProblemCache {
 public:
  explicit ProblemCache(Problem given);
  /// The problem with another eps.
  ProblemCache(Problem given, const Parameter& eps);

  /// Good enough to see a mesh or to count the pieces.
  const Model<Mpfr>& rough_model();

  template <class Real>
  const Model<Real>& model() {
    return std::get<Prepared<Real>>(prepared_).models.get(precision_bits<Real>(),
                                                          [&] { return Model<Real>(problem); });
  }

  bool is_basic() {
    return is_basic_.get(0, [&] { return balfem::is_basic(problem); });
  }
  /// What keeps the far methods from this problem in a form; empty if nothing does.
  std::string far_obstacle(Form form);

  const FarModel& far_model() {
    return far_models_.get(Precision::bits(), [&] { return FarModel(problem); });
  }

  /// A part of the solution, if there is a formula for it.
  template <class Real>
  const std::optional<ExactSolution<Real>>& formula(SolutionPart part) {
    return std::get<Prepared<Real>>(prepared_).formulas.get({precision_bits<Real>(), part}, [&] {
      using Exact = ExactSolution<Real>;
      return (part == SolutionPart::whole     ? Exact::of
              : part == SolutionPart::regular ? Exact::regular_part_of
                                              : Exact::layer_part_of)(model<Real>());
    });
  }

  /// The formula, or else the solution behind reference(digits).
  template <class Real>
  const ExactSolution<Real>& exact(int digits) {
    if (const auto& known = formula<Real>(SolutionPart::whole)) return *known;
    return std::get<Prepared<Real>>(prepared_).stand_ins.get({precision_bits<Real>(), digits}, [&] {
      return ExactSolution<Real>(model<Real>(), finer_solution(digits));
    });
  }

  /// @param control can stop it between two solves
  const Reference& reference(int digits, const RunControl& control = {});
  /// What exact() is, in words.
  std::string describe_exact(bool has_formula, int digits);

  Problem problem;

 private:
  template <class Real>
  struct Prepared {
    Memo<long, Model<Real>> models;
    Memo<std::pair<long, SolutionPart>, std::optional<ExactSolution<Real>>> formulas;
    Memo<std::pair<long, int>, ExactSolution<Real>> stand_ins;
  };

  const Solution<Mpfr>& finer_solution(int digits);

  std::tuple<Prepared<double>, Prepared<Quad>, Prepared<Mpfr>> prepared_;
  Memo<long, FarModel> far_models_;
  Memo<int, bool> is_basic_;
  Memo<int, Reference> references_;
  Memo<int, Solution<Mpfr>> finer_solutions_;
};

/// A problem for any eps. Copies share their caches.
class ProblemFamily {
 public:
  explicit ProblemFamily(Problem problem) : problem_(std::move(problem)) {}
  /// Made once for each value, by whichever thread asks first.
  [[nodiscard]] std::shared_ptr<ProblemCache> at(const Parameter& eps) const {
    return known_->get(to_string(eps.at({}, "eps")),
                       [&] { return std::make_shared<ProblemCache>(problem_, eps); });
  }

 private:
  using Known = Memo<std::string, std::shared_ptr<ProblemCache>>;
  Problem problem_;
  std::shared_ptr<Known> known_ = std::make_shared<Known>();
};

/// The digits of the reference against which a run of this precision is measured.
inline int reference_digits(const ScalarChoice& scalar) {
  constexpr int further_digits = 10;
  return std::min(scalar.digits + further_digits, limits::max_digits);
}

}  // namespace balfem
