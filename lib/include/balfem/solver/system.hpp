/// @file
/// System: a variational problem in the scaled variables, as the solvers take it.
#pragma once

#include <optional>

#include "balfem/element/element_form.hpp"
#include "balfem/element/projector.hpp"
#include "balfem/problem/model.hpp"
#include "balfem/scalar/memory.hpp"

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
  bool weighted;  ///< by a and c, or not at all
  std::vector<LoadTerm<Real>> loads;
  std::array<std::array<std::optional<Real>, 4>, 2> ends;  ///< prescribed values
  std::vector<Real> jumps;                                 ///< of w_xi at the start of each piece
  std::vector<NodeValues<Real>> point_loads;               ///< at each anchor
};

/// The coefficients of a discrete pair. Each piece has its own nodes, as w_xi may jump between
/// pieces: element e of piece k has the nodes e + k and e + k + 1.
template <class Real>
struct Coefficients {
  LongVector<NodeValues<Real>> nodes;
  LongVector<Real> bubbles;

  static Coefficients zero(const MeshData<Real>& mesh, int degree) {
    const std::size_t bubble_count = 2 * static_cast<std::size_t>(degree - 3) * mesh.size();
    require_memory<Real>(4 * mesh.size() + bubble_count);
    return {LongVector<NodeValues<Real>>(mesh.size() + mesh.lengths.size()),
            LongVector<Real>(bubble_count)};
  }
};

template <class Real>
System<Real> make_system(const ModelData<Real>& model, int degree, Form form, const Real& lambda) {
  const Real& eps = model.eps;
  System<Real> system{
      model,      degree,      FormFactors<Real>::of(form, eps, lambda),           true, {},
      model.ends, model.jumps, std::vector<NodeValues<Real>>(model.anchors.size())};
  if (form == Form::balanced) {
    system.loads = {{&model.f, 4 * eps, 0, false}, {&model.f_over_c, Real(1), 1, true}};
    return system;
  }
  // In the standard form, moments, shears and rings are natural conditions.
  system.loads = {{&model.f, eps, 0, false}};
  for (std::size_t k = 0; k < system.jumps.size(); ++k)
    system.point_loads[k][0] = eps * std::exchange(system.jumps[k], Real(0));
  for (std::size_t side = 0; side < 2; ++side) {
    NodeValues<Real>& load = side == 0 ? system.point_loads.front() : system.point_loads.back();
    const Real factor = side == 0 ? eps : Real(-eps);
    load[0] = factor * std::exchange(system.ends[side][3], std::nullopt).value_or(Real(0));
    load[1] = -factor * std::exchange(system.ends[side][2], std::nullopt).value_or(Real(0));
  }
  return system;
}

/// The form and load of a System, element by element.
template <class Real>
class Assembler {
 public:
  explicit Assembler(const System<Real>& system)
      : form(system.degree, system.factors), system_(system) {
    const ModelData<Real>& model = system.model;
    if (system.weighted) {
      for (const auto* weight : {&model.a, &model.c, &model.over_c, &model.over_a})
        weights_.emplace_back(*weight);
    }
    for (const LoadTerm<Real>& term : system.loads)
      loads_.emplace_back(*term.g, term.second ? form.basis().size() + 2 : 1);
  }

  void move_to(const Element<Real>& element) {
    length = element.length / system_.model.eps;
    Weights<Real> weights = {&unit_, &unit_, &unit_, &unit_};
    for (std::size_t i = 0; i < weights_.size(); ++i)
      weights[i] = &weights_[i].project(element, form.weight_size(i));
    form.set(length, weights);
    load.assign(form.size(), Real(0));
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
