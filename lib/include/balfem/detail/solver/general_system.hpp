/// @file
/// GeneralSystem: any problem in any form, and its equations element by element.
#pragma once

#include "balfem/detail/element/term_form.hpp"
#include "balfem/detail/solver/system.hpp"

namespace balfem::detail {

/// Refers to the model's data, which must outlive it.
template <class Real>
struct GeneralSystem {
  /// factor times the integral of g against a symbol of the test pair.
  struct Load {
    Piecewise<Real> g;
    Real factor;
    Symbol test;
  };

  /// @param space the form whose unknowns and conditions it has
  GeneralSystem(const ModelData<Real>& data, int p, Form space,
                const VariationalForm<Real>& formula)
      : model(data), degree(p), form(space), terms(formula, data.scaled) {
    for (const CoefficientPower power : terms.weights)
      weights.push_back(weight_panels(model, power, false));
    for (const auto& [factor, power, symbol] : formula.loaded.terms) {
      if (!vanishes(model.scaled, power))
        loads.push_back({weight_panels(model, power, true), factor, symbol});
    }
  }

  const ModelData<Real>& model;
  int degree;
  Form form;
  FormTerms<Real> terms;
  std::vector<Piecewise<Real>> weights;  ///< those of the terms
  std::vector<Load> loads;
};

template <class Real>
class GeneralAssembler {
 public:
  explicit GeneralAssembler(const GeneralSystem<Real>& system)
      : form(system.degree, system.terms), system_(system), series_(system.weights.size()) {
    for (const Piecewise<Real>& weight : system.weights) weights_.emplace_back(weight);
    for (const auto& term : system.loads)
      loads_.emplace_back(term.g, term.test == symbol_u ? 1 : form.load_size() + 2);
  }

  /// Returns false if the form is the same as on the last element.
  bool move_to(const Element<Real>& element) {
    const Real scaled_length = element.length / system_.model.eps;
    const bool is_new = !system_.model.constant_coefficients || scaled_length != length ||
                        element.start.piece() != piece_;
    length = scaled_length;
    piece_ = element.start.piece();
    for (std::size_t i = 0; is_new && i < weights_.size(); ++i)
      series_[i] = weights_[i].project(element, form.weight_size());
    if (is_new) form.set(length, series_);
    load.assign(form.size(), Real(0));
    for (std::size_t i = 0; i < loads_.size(); ++i) {
      const auto& term = system_.loads[i];
      form.add_load(load, loads_[i].project(element, form.load_size()), term.factor, term.test);
    }
    return is_new;
  }

  TermForm<Real> form;
  Real length = 0;  ///< scaled
  std::vector<Real> load;

 private:
  const GeneralSystem<Real>& system_;
  std::vector<Projector<Real>> weights_, loads_;
  std::vector<std::vector<Real>> series_;
  std::size_t piece_ = 0;
};

}  // namespace balfem::detail
