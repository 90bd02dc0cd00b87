#include "references.hpp"

#include "balfem/verify/formats/text.hpp"

namespace balfem::cli {

Reference prove_reference(const CommandOptions& options, const Problem& problem, int digits) {
  // From so many digits on, a run takes seconds for certain.
  constexpr int slow_digits = 400;
  const auto progress = [&](const std::string& step) {
    options.progress.step(step, digits >= slow_digits);
  };
  const double effort = formats::at_place("--effort", [&] {
    return Expression::parse(options.get("effort", "1"), {}).value<double>();
  });
  return reference(problem, digits,
                   {effort, progress, std::bind_front(run_on_threads, options.control().threads)});
}

std::optional<formats::LoadedReference> loaded_reference(const CommandOptions& options) {
  if (!options.has("load")) return std::nullopt;
  options.refuse({"problem", "eps", "f", "a", "b", "c", "exact", "example", "left", "right", "ring",
                  "point", "let"},
                 "the file of --load holds the problem");
  const std::string path = options.get("load");
  const std::string text = formats::read_text(path, options.console.in);
  return formats::at_place(path, [&] { return formats::load_reference(text); });
}

}  // namespace balfem::cli
