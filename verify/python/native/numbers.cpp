// Arrays of doubles and of balls, and their exact values.
#include <gmpxx.h>

#include "bindings.hpp"

namespace balfem::python {
namespace {

template <class T>
void bind_buffer(py::module_& module, const char* name) {
  py::class_<Buffer<T>>(module, name, py::buffer_protocol()).def_buffer([](Buffer<T>& buffer) {
    return py::buffer_info(buffer.values.data(), std::ssize(buffer.values));
  });
}

template <class Convert>
auto each_of(const Balls& balls, const Convert& convert) {
  std::vector<decltype(convert(Ball()))> result;
  result.reserve(balls.values.size());
  for (const Ball& ball : balls.values) result.push_back(convert(ball));
  return result;
}

template <Mpfr (Ball::*Part)() const>
Balls part_of(const Balls& balls) {
  return {each_of(balls, [](const Ball& ball) { return Ball((ball.*Part)()); })};
}

/// The midpoint as a hexadecimal integer and a power of two.
std::pair<std::string, long> exact_midpoint(const Ball& ball) {
  const Mpfr mid = ball.mid();
  if (!isfinite(mid)) throw InputError("a number that is not finite has no exact value");
  mpz_class mantissa;
  const long exponent = mid == 0 ? 0 : mpfr_get_z_2exp(mantissa.get_mpz_t(), mid.backend().data());
  const auto zeros = mid == 0 ? 0 : mpz_scan1(mantissa.get_mpz_t(), 0);
  return {mpz_class(mantissa >> zeros).get_str(16), exponent + static_cast<long>(zeros)};
}

std::string dumped(const Ball& ball) {
  const std::unique_ptr<char, decltype(&flint_free)> text(arb_dump_str(ball.get()), flint_free);
  return text.get();
}

Balls loaded(const std::vector<std::string>& texts) {
  Balls balls{std::vector<Ball>(texts.size())};
  for (std::size_t i = 0; i < texts.size(); ++i) {
    if (arb_load_str(balls.values[i].get(), texts[i].c_str()) != 0)
      throw InputError("a pickled number is damaged");
  }
  return balls;
}

Balls taken(const Balls& balls, const py::buffer& indices) {
  Balls result;
  for (const std::int64_t i : values_of<std::int64_t>(indices))
    result.values.push_back(balls.values.at(static_cast<std::size_t>(i)));
  return result;
}

}  // namespace

void bind_numbers(py::module_& module) {
  bind_buffer<double>(module, "Doubles");
  bind_buffer<int>(module, "Indices");
  py::class_<Balls>(module, "Balls")
      .def("__len__", [](const Balls& balls) { return balls.values.size(); })
      .def("take", taken)
      .def("mid", part_of<&Ball::mid>)
      .def("rad", part_of<&Ball::rad>)
      .def("lower", part_of<&Ball::lower>)
      .def("upper", part_of<&Ball::upper>)
      .def("doubles",
           [](const Balls& balls) {
             return Buffer<double>{
                 each_of(balls, [](const Ball& ball) { return from_mpfr<double>(ball.mid()); })};
           })
      .def("exact", [](const Balls& balls) { return each_of(balls, exact_midpoint); })
      .def("text",
           [](const Balls& balls, long digits) {
             return each_of(balls,
                            [&](const Ball& ball) { return to_decimal(ball.mid(), digits); });
           })
      .def("certain",
           [](const Balls& balls, long digits) {
             return each_of(balls, [&](const Ball& ball) { return certain_decimal(ball, digits); });
           })
      .def(py::pickle([](const Balls& balls) { return std::tuple(each_of(balls, dumped)); },
                      [](const std::tuple<std::vector<std::string>>& state) {
                        return loaded(std::get<0>(state));
                      }));
}

}  // namespace balfem::python
