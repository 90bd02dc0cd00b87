#include "bindings.hpp"

PYBIND11_MODULE(_native, module) {
  using namespace balfem;
  using namespace balfem::python;
  auto& input_error = py::register_exception<InputError>(module, "InputError", PyExc_ValueError);
  input_error.doc() = "Bad input, with the library's message.";
  py::register_exception<LimitError>(module, "LimitError", input_error).doc() =
      "Input beyond one of the limits.";
  py::register_exception<UndecidedError>(module, "UndecidedError", input_error).doc() =
      "A problem whose energy is not proved positive, so that nothing about it is proved.";
  for (const char* name : {"InputError", "LimitError", "UndecidedError"})
    module.attr(name).attr("__module__") = "balfem";
  module.attr("version") = version();
  module.def("release_caches_of_thread", [] {
    flint_cleanup();
    mpfr_free_cache2(MPFR_FREE_LOCAL_CACHE);
  });

  py::class_<Control>(module, "Control")
      .def(py::init([](std::size_t threads) { return Control{threads}; }))
      .def("stop", [](Control& control) { control.source.request_stop(); });
  bind_numbers(module);
  bind_problems(module);
  bind_solutions(module);
  bind_runs(module);
}
