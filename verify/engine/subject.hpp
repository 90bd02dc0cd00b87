// A problem with all that is prepared once for it and shared between threads.
#pragma once

#include <memory>
#include <mutex>
#include <tuple>

#include "balfem/certify/reference.hpp"
#include "engine/scalar_choice.hpp"
#include "io/problem_source.hpp"

namespace balfem::cli {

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

enum class Part { whole, regular, layers };

/// A Model or ExactSolution for Mpfr is that of the thread's Precision.
class Subject : public Case {
 public:
  using Case::Case;

  template <class Real>
  const Model<Real>& model() {
    return std::get<Prepared<Real>>(prepared_).models.get(precision_bits<Real>(),
                                                          [&] { return Model<Real>(problem); });
  }

  /// A part of the solution, if there is a formula for it.
  template <class Real>
  const std::optional<ExactSolution<Real>>& formula(Part part) {
    return std::get<Prepared<Real>>(prepared_).formulas.get({precision_bits<Real>(), part}, [&] {
      using Exact = ExactSolution<Real>;
      return (part == Part::whole     ? Exact::of
              : part == Part::regular ? Exact::regular_part_of
                                      : Exact::layer_part_of)(model<Real>());
    });
  }

  /// The formula, or else the solution behind reference(digits).
  template <class Real>
  const ExactSolution<Real>& exact(int digits) {
    if (const auto& known = formula<Real>(Part::whole)) return *known;
    return std::get<Prepared<Real>>(prepared_).stand_ins.get({precision_bits<Real>(), digits}, [&] {
      return ExactSolution<Real>(model<Real>(), finer_solution(digits));
    });
  }

  const Reference& reference(int digits);
  /// What exact() is, in words.
  std::string describe_exact(bool has_formula, int digits);

 private:
  template <class Real>
  struct Prepared {
    Memo<long, Model<Real>> models;
    Memo<std::pair<long, Part>, std::optional<ExactSolution<Real>>> formulas;
    Memo<std::pair<long, int>, ExactSolution<Real>> stand_ins;
  };

  const Solution<Mpfr>& finer_solution(int digits);

  std::tuple<Prepared<double>, Prepared<Quad>, Prepared<Mpfr>> prepared_;
  Memo<int, Reference> references_;
  Memo<int, Solution<Mpfr>> finer_solutions_;
};

/// The digits of the reference against which a run of this precision is measured.
inline int reference_digits(const ScalarChoice& scalar) {
  return std::min(scalar.digits + 10, limits::max_digits);
}

}  // namespace balfem::cli
