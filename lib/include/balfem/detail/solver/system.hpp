/// @file
/// System: a basic problem in the balanced or the standard form, as the fast solvers take it.
#pragma once

#include <optional>

#include "balfem/detail/core/memory.hpp"
#include "balfem/detail/element/element_form.hpp"
#include "balfem/detail/element/projector.hpp"
#include "balfem/problem/model.hpp"

namespace balfem::detail {

/// factor times the integral of g against the test function of a field, or its second derivative.
template <class Real>
struct LoadTerm {
  const Piecewise<Real>* g;
  Real factor;
  std::size_t field;
  bool second;
};

/// Refers to the model's data, which must outlive it.
template <class Real>
struct System {
  const ModelData<Real>& model;
  int degree;
  FormFactors<Real> factors;
  std::vector<LoadTerm<Real>> loads;
  std::vector<NodeCondition<Real>> conditions;  ///< at each anchor, those that the trial pair meets
  std::vector<NodeValues<Real>> point_loads;    ///< at each anchor
};

/// The coefficients of a discrete pair. Each piece has its own nodes, as m_xi may jump between
/// pieces: element e of piece k has the nodes e + k and e + k + 1.
template <class Real>
struct Coefficients {
  LongVector<NodeValues<Real>> nodes;
  LongVector<Real> bubbles;

  static std::size_t numbers_needed(std::size_t elements, int degree) {
    return 2 * static_cast<std::size_t>(degree - 1) * elements;
  }

  static Coefficients zero(const MeshData<Real>& mesh, int degree) {
    require_memory<Real>(numbers_needed(mesh.size(), degree));
    const std::size_t bubble_count = 2 * static_cast<std::size_t>(degree - 3) * mesh.size();
    return {LongVector<NodeValues<Real>>(mesh.size() + mesh.lengths.size()),
            LongVector<Real>(bubble_count)};
  }
};

template <class Real>
System<Real> make_system(const ModelData<Real>& model, int degree, Form form, const Real& lambda) {
  const VariationalForm<Real> formula =
      variational_form(form, model.eps, lambda, Generality::basic);
  System<Real> system{model, degree,           formula.factors(),
                      {},    model.conditions, std::vector<NodeValues<Real>>(model.anchors.size())};
  for (const auto& [factor, weight, symbol] : formula.loaded.terms) {
    const bool over_c = weight_index(weight) == weight_over_c;
    system.loads.push_back(
        {over_c ? &model.f_over_c : &model.f, factor, symbol / 2, symbol % 2 == 1});
  }
  for (std::size_t k = 0; form == Form::standard && k < system.conditions.size(); ++k) {
    system.point_loads[k] = take_natural_loads(system.conditions[k]);
    for (Real& entry : system.point_loads[k]) entry *= formula.loaded.terms.front().factor;
  }
  return system;
}

/// The form and load of a System, element by element.
template <class Real>
class Assembler {
 public:
  explicit Assembler(const System<Real>& system)
      : form(system.degree, system.factors), load(form.size()), system_(system) {
    if (system.factors.weighted) {
      for (const Piecewise<Real>& weight : system.model.weights) weights_.emplace_back(weight);
    }
    for (const LoadTerm<Real>& term : system.loads)
      loads_.emplace_back(*term.g, term.second ? form.basis().size() + 2 : 1);
  }

  void move_to(const Element<Real>& element) {
    length = element.length / system_.model.eps;
    WeightSeries<Real> weights = {&unit_, &unit_, &unit_, &unit_};
    for (std::size_t i = 0; i < weights_.size(); ++i)
      weights[i] = &weights_[i].project(element, form.weight_size(i));
    form.set(length, weights);
    std::ranges::fill(load, Real(0));
    for (std::size_t i = 0; i < loads_.size(); ++i) {
      const LoadTerm<Real>& term = system_.loads[i];
      const std::size_t count = form.basis().size() - (term.second ? 2 : 0);
      form.add_load(load, loads_[i].project(element, count), term.factor, term.field, term.second);
    }
  }

  ElementForm<Real> form;
  Real length{};  ///< scaled
  std::vector<Real> load;

 private:
  const System<Real>& system_;
  std::vector<Projector<Real>> weights_, loads_;
  std::vector<Real> unit_ = {Real(1)};
};

}  // namespace balfem::detail
