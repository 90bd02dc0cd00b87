// The binary module takes and gives text, buffers and opaque handles. What a Python user sees is in
// src/balfem, and src/balfem/_native.pyi lists what is bound here.
#pragma once

#include <pybind11/functional.h>
#include <pybind11/pybind11.h>
#include <pybind11/stl.h>

#include "balfem/verify/formats.hpp"
#include "balfem/verify/formats/text.hpp"

namespace balfem::python {

namespace py = pybind11;
using WithoutGil = py::call_guard<py::gil_scoped_release>;

/// NumPy reads it through the buffer protocol, so the module does not depend on NumPy's version.
template <class T>
struct Buffer {
  std::vector<T> values;
};

/// @throws InputError unless it is a contiguous array of T
template <class T>
std::vector<T> values_of(const py::buffer& buffer) {
  const py::buffer_info info = buffer.request();
  if (info.ndim != 1 || info.itemsize != sizeof(T) ||
      (info.size > 1 && info.strides[0] != sizeof(T)))
    throw InputError("an array is not contiguous, or has the wrong type");
  const auto* first = static_cast<const T*>(info.ptr);
  return {first, first + info.size};
}

/// Enclosures; an exact number is one of radius zero.
struct Balls {
  std::vector<Ball> values;
};

/// The threads of a call, and the means to stop it.
struct Control {
  std::size_t threads = 0;
  std::stop_source source = {};

  [[nodiscard]] RunControl run() const { return {.threads = threads, .stop = source.get_token()}; }
};

/// The options of a method by the names of the program's, each as a list of texts.
using Options = std::map<std::string, std::vector<std::string>>;

/// A user's problem. One without eps has the value 1 in its place, for the calls that sweep it.
struct GivenProblem {
  explicit GivenProblem(formats::ProblemSource given);

  /// Runs some work, and puts the place of a fault in front of its message.
  template <class Work>
  auto located(const Work& work) const {
    try {
      return work();
    } catch (const InputError& error) {
      if (!error.subject().empty() && !source.has(error.subject()) &&
          !error.subject().starts_with("point") && !error.subject().starts_with("ring"))
        error.rethrow_as(error.subject() + ": " + error.what(), "");
      source.rethrow_located(error);
    }
  }
  [[nodiscard]] Grid grid(const Options& options) const;
  /// The first scheme of that grid, with its first N.
  [[nodiscard]] Discretisation discretisation(const Options& options) const;

  formats::ProblemSource source;
  formats::StatedProblem stated;
};

/// The lists and the method, without what needs a problem.
Grid grid_of(const Options& options, int least_degree = 3);

/// A result in the forms in which it is shown.
struct Page {
  formats::Document document;
  std::function<std::string()> plot = {};  ///< as SVG, if it has one
};

/// A reference with its problem.
struct ProvedSolution {
  GivenProblem problem;
  Reference reference;
  int digits;  ///< that were asked for
};

Reference prove(const Problem& problem, int digits, double effort, const Control& control);

void bind_numbers(py::module_& module);
void bind_problems(py::module_& module);
void bind_solutions(py::module_& module);
void bind_runs(py::module_& module);

}  // namespace balfem::python
