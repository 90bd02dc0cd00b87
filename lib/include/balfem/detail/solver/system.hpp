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
    for (const LoadTerm<Real>& term : system.loads) {
      data_.emplace_back(*term.g, term.second ? form.basis().size() + 2 : 1);
      terms_.push_back(form.basis().size() - (term.second ? 2 : 0));
    }
    for (std::size_t i = 0; system.factors.weighted && i < system.model.weights.size(); ++i) {
      data_.emplace_back(system.model.weights[i]);
      terms_.push_back(form.weight_size(i));
    }
  }

  void move_to(const Element<Real>& element) {
    assemble(element, unit_, [&](std::size_t datum) -> const std::vector<Real>& {
      return data_[datum].project(element, terms_[datum]);
    });
  }

  /// As Projector::room_for(), for all data.
  [[nodiscard]] std::size_t room_for(const Element<Real>& element, std::size_t most) const {
    for (const Projector<Real>& datum : data_) most = datum.room_for(element, most);
    return most;
  }

  /// On a run, the load and each field's own block of the form are polynomials in the element's
  /// place, as the data's series are. Calls visit() with each power's coefficient in `form` and
  /// `load`.
  template <class Visit>
  void for_each_power(const Element<Real>& element, std::size_t size, const Visit& visit) {
    std::vector<RunSeries<Real>> run(data_.size());
    std::size_t powers = 1;
    for (std::size_t datum = 0; datum < data_.size(); ++datum) {
      run[datum] = data_[datum].on_run(element, size, {terms_[datum]});
      for (const std::vector<Real>& lane : run[datum]) powers = std::max(powers, lane.size());
    }
    std::vector<std::vector<Real>> series(data_.size());
    for (std::size_t power = 0; power < powers; ++power) {
      assemble(element, power == 0 ? unit_ : std::vector<Real>(),
               [&](std::size_t datum) -> const std::vector<Real>& {
                 series[datum].clear();
                 for (const std::vector<Real>& lane : run[datum])
                   series[datum].push_back(power < lane.size() ? lane[power] : Real(0));
                 return series[datum];
               });
      visit();
    }
  }

  ElementForm<Real> form;
  std::vector<Real> load;

 private:
  /// @param plain the series of each weight of a form that has none
  template <class SeriesOf>
  void assemble(const Element<Real>& element, const std::vector<Real>& plain,
                const SeriesOf& series_of) {
    const std::size_t loads = system_.loads.size();
    WeightSeries<Real> weights = {&plain, &plain, &plain, &plain};
    for (std::size_t i = loads; i < data_.size(); ++i) weights[i - loads] = &series_of(i);
    form.set(element.length / system_.model.eps, weights);
    std::ranges::fill(load, Real(0));
    for (std::size_t i = 0; i < loads; ++i) {
      const LoadTerm<Real>& term = system_.loads[i];
      form.add_load(load, series_of(i), term.factor, term.field, term.second);
    }
  }

  const System<Real>& system_;
  std::vector<Projector<Real>> data_;  ///< the loads, then the weights
  std::vector<std::size_t> terms_;     ///< how many Legendre coefficients of each the form can see
  std::vector<Real> unit_ = {Real(1)};
};

}  // namespace balfem::detail
