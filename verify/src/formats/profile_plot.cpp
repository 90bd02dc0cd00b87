#include "balfem/verify/formats/documents.hpp"
#include "balfem/verify/formats/plot.hpp"
#include "balfem/verify/formats/text.hpp"

namespace balfem::formats {

std::string profile_plot(const StatedProblem& problem, const Profile& profile) {
  constexpr std::size_t max_magnified = 5;
  const auto lacks_values = [&](const Profile::Sample& sample) {
    return sample.values.size() < problem.shown_quantities();
  };
  if (profile.anchors.empty() || std::ranges::any_of(profile.samples, lacks_values))
    throw InputError("a profile to plot must have been asked for with the problem's request()");
  const Mpfr length = problem.length().value<Mpfr>();
  const Mpfr start = problem.start().value<Mpfr>();
  const std::size_t last = profile.anchors.size() - 1;
  std::vector<std::size_t> magnified;
  for (std::size_t k = 0; k < std::min(last, max_magnified - 1); ++k) magnified.push_back(k);
  magnified.push_back(last);

  std::vector<Plot> plots;
  for (std::size_t i = 0; i < problem.shown_quantities(); ++i) {
    const std::string name = problem.quantity_names()[i];
    PlotLine whole{"", {}, Stroke::line};
    for (const auto& [x, in_layer, values] : profile.samples)
      whole.points.emplace_back(start + (profile.anchors[x.anchor()] + x.offset) * length,
                                values[i].mid());
    plots.push_back({name, {"x"}, {name}, {whole}});
    for (const std::size_t anchor : magnified) {
      PlotLine near{"", {}, Stroke::line};
      for (const auto& [x, in_layer, values] : profile.samples) {
        if (in_layer && x.anchor() == anchor)
          near.points.emplace_back(x.offset * length, values[i].mid());
      }
      const Mpfr place = start + profile.anchors[anchor] * length;
      const std::string where = short_decimal(place);
      const std::string shift = (place < 0 ? " + " : " - ") + short_decimal(abs(place));
      plots.push_back({fmt::format("{}: the layer at x = {}", name, where),
                       {place == 0 ? "x" : "x" + shift},
                       {name},
                       {near}});
    }
  }
  return as_svg(problem.source.describe(), plots, magnified.size() + 1);
}

}  // namespace balfem::formats
