// Doubles here are places on the page.
#include "balfem/verify/formats/plot.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <optional>

#include "balfem/verify/formats/table.hpp"
#include "balfem/verify/formats/text.hpp"
#include "mathematics.hpp"

namespace balfem::formats {
namespace {

/// Okabe and Ito's palette for colour-blind readers.
constexpr std::array colours = {"#0072b2", "#d55e00", "#009e73", "#cc79a7",
                                "#e69f00", "#56b4e9", "#000000"};
constexpr std::array dashes = {"7 4", "2 3", "9 3 2 3"};

/// In pixels; the sizes repeat with the colours.
double mark_size(std::size_t line) {
  return 2.4 + 0.8 * static_cast<double>(line % colours.size());
}

bool is_drawable(const Plot& plot, const std::pair<Mpfr, Mpfr>& point) {
  return isfinite(point.first + point.second) && (!plot.x.logarithmic || point.first > 0) &&
         (!plot.y.logarithmic || point.second > 0);
}

/// Maps the values of an axis to [0, 1], and chooses its ticks.
class Scale {
 public:
  Scale(const Plot& plot, bool vertical) : logarithmic_((vertical ? plot.y : plot.x).logarithmic) {
    std::optional<std::pair<Mpfr, Mpfr>> range;
    for (const PlotLine& line : plot.lines) {
      for (const auto& point : line.points) {
        if (!is_drawable(plot, point)) continue;
        const Mpfr value = along(vertical ? point.second : point.first);
        range = range ? std::pair(std::min(range->first, value), std::max(range->second, value))
                      : std::pair(value, value);
      }
    }
    std::tie(low_, high_) = range.value_or(std::pair<Mpfr, Mpfr>(0, 1));
    const Mpfr size = std::max(abs(low_), abs(high_));
    const bool flat = high_ - low_ <= size / 100000;
    const Mpfr margin = flat ? (logarithmic_ || size == 0 ? Mpfr(1) : size / 10)
                             : (high_ - low_) / (vertical ? 20 : 50);
    low_ -= margin;
    high_ += margin;
  }

  [[nodiscard]] double place(const Mpfr& value) const { return fraction(along(value)); }

  /// Places with their labels, as SVG text.
  [[nodiscard]] std::vector<std::pair<double, std::string>> ticks() const {
    const Mpfr rough = (high_ - low_) / 6;
    const Mpfr decade = pow(Mpfr(10), floor(log10(rough)));
    Mpfr step = decade * (rough > 5 * decade ? 10 : rough > 2 * decade ? 5 : 2);
    const bool powers = logarithmic_ && high_ - low_ > 2;
    if (logarithmic_) step = powers ? std::max<Mpfr>(step, 1) : log10(Mpfr(2));
    std::vector<std::pair<double, std::string>> result;
    for (Mpfr i = ceil(low_ / step); i * step <= high_; i += 1) {
      const Mpfr value = i == 0 ? Mpfr(0) : i * step;
      result.emplace_back(fraction(value),
                          powers ? fmt::format(R"(10<tspan dy="-5" font-size="9">{}</tspan>)",
                                               value.str(0, std::ios_base::fixed))
                                 : (logarithmic_ ? pow(Mpfr(10), value) : value).str(6));
    }
    return result;
  }

 private:
  [[nodiscard]] Mpfr along(const Mpfr& value) const { return logarithmic_ ? log10(value) : value; }
  [[nodiscard]] double fraction(const Mpfr& value) const {
    return static_cast<double>((value - low_) / (high_ - low_));
  }

  bool logarithmic_;
  Mpfr low_, high_;
};

struct Frame {
  static constexpr double left = 84;
  static constexpr double top = 28;
  static constexpr double bottom = 48;
  static constexpr double legend_row = 16;
  double width;
  double height;

  [[nodiscard]] double x(double fraction) const { return left + fraction * width; }
  [[nodiscard]] double y(double fraction) const { return top + (1 - fraction) * height; }
};

std::string label(double x, double y, std::string_view anchor, const std::string& markup,
                  std::string_view more = "") {
  return fmt::format("<text x=\"{:.1f}\" y=\"{:.1f}\" text-anchor=\"{}\"{}>{}</text>\n", x, y,
                     anchor, more, markup);
}

std::string draw_axes(const Plot& plot, const Frame& frame, const Scale& x, const Scale& y) {
  std::string svg;
  for (const auto& [place, text] : x.ticks()) {
    svg += fmt::format("<path d=\"M{:.1f} {}v{}\" stroke=\"#ddd\"/>\n", frame.x(place), Frame::top,
                       frame.height);
    svg += label(frame.x(place), frame.y(0) + 17, "middle", text);
  }
  for (const auto& [place, text] : y.ticks()) {
    svg += fmt::format("<path d=\"M{} {:.1f}h{}\" stroke=\"#ddd\"/>\n", Frame::left, frame.y(place),
                       frame.width);
    svg += label(Frame::left - 5, frame.y(place) + 4, "end", text);
  }
  svg += fmt::format(
      "<rect x=\"{}\" y=\"{}\" width=\"{}\" height=\"{}\" fill=\"none\" stroke=\"#444\"/>\n",
      Frame::left, Frame::top, frame.width, frame.height);
  svg +=
      label(frame.x(0.5), 18, "middle", typeset(plot.title, Markup::svg), " font-weight=\"bold\"");
  svg += label(frame.x(0.5), frame.y(0) + 36, "middle", typeset(plot.x.label, Markup::svg));
  return svg + label(-frame.y(0.5), 16, "middle", typeset(plot.y.label, Markup::svg),
                     " transform=\"rotate(-90)\"");
}

/// Each line has open marks of its own shape and size, so that none hides another's.
std::string mark(std::size_t line, double x, double y) {
  constexpr std::array shapes = {"M-1 0a1 1 0 0 0 2 0a1 1 0 0 0-2 0", "M-.9-.9h1.8v1.8h-1.8z",
                                 "M0-1.2l1.2 1.2-1.2 1.2-1.2-1.2z", "M0-1.2l1.1 1.9h-2.2z"};
  const double size = mark_size(line);
  return fmt::format(
      R"svg(<path d="{}" transform="translate({:.1f} {:.1f}) scale({:.1f})" fill="none" stroke="{}" stroke-width="{:.2f}"/>)svg"
      "\n",
      shapes[line % shapes.size()], x, y, size, colours[line % colours.size()], 1.3 / size);
}

bool has_legend(const Plot& plot) {
  return std::ranges::any_of(plot.lines, [](const PlotLine& line) { return !line.name.empty(); });
}

std::string draw(const Plot& plot, const Frame& frame) {
  const Scale x(plot, false);
  const Scale y(plot, true);
  std::string svg = draw_axes(plot, frame, x, y);
  std::array<std::size_t, 2> used{};
  for (const PlotLine& line : plot.lines) {
    const bool dashed = line.stroke == Stroke::dashed;
    const std::size_t kind = used[dashed ? 1 : 0]++;
    const std::string colour = dashed ? "#555" : colours[kind % colours.size()];
    const std::string style = fmt::format(
        R"(fill="none" stroke="{}" stroke-width="1.5"{})", colour,
        dashed ? fmt::format(" stroke-dasharray=\"{}\"", dashes[kind % dashes.size()]) : "");
    std::string points;
    for (const auto& point : line.points) {
      if (!is_drawable(plot, point)) continue;
      const std::array place = {frame.x(x.place(point.first)), frame.y(y.place(point.second))};
      points += fmt::format("{:.1f},{:.1f} ", place[0], place[1]);
      if (line.stroke == Stroke::marks) svg += mark(kind, place[0], place[1]);
    }
    svg += fmt::format("<polyline points=\"{}\" {}/>\n", points, style);
    if (line.name.empty()) continue;
    const double row = Frame::top + Frame::legend_row * static_cast<double>(used[0] + used[1]) - 8;
    svg += fmt::format("<path d=\"M{} {}h22\" {}/>\n", frame.x(1) + 8, row, style);
    if (line.stroke == Stroke::marks) svg += mark(kind, frame.x(1) + 19, row);
    svg += label(frame.x(1) + 35, row + 4, "start", typeset(line.name, Markup::svg));
  }
  return svg;
}

}  // namespace

std::string as_svg(const std::string& title, const std::vector<Plot>& plots, std::size_t columns) {
  const auto guard = Precision::from_bits(128);
  Frame frame = plots.size() == 1 ? Frame{480, 320} : Frame{300, 190};
  double legend = 24;
  for (const Plot& plot : plots) {
    if (!has_legend(plot)) continue;
    frame.height =
        std::max(frame.height, Frame::legend_row * static_cast<double>(plot.lines.size()));
    for (const PlotLine& line : plot.lines)
      legend = std::max(legend, 44 + 7 * static_cast<double>(line.name.size()));
  }
  const double width = Frame::left + frame.width + legend;
  const double height = Frame::top + frame.height + Frame::bottom;
  const std::size_t rows = (plots.size() + columns - 1) / columns;
  std::string svg = fmt::format(
      "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{0}\" height=\"{1}\" viewBox=\"0 0 {0} "
      "{1}\" role=\"img\" "
      "font-family=\"sans-serif\" font-size=\"12\">\n<title>{2}</title>\n<rect width=\"{0}\" "
      "height=\"{1}\" fill=\"white\"/>\n",
      width * static_cast<double>(columns), height * static_cast<double>(rows),
      escape_markup(title));
  for (std::size_t i = 0; i < plots.size(); ++i) {
    const std::size_t row = i / columns;
    svg += fmt::format("<g transform=\"translate({} {})\">\n{}</g>\n",
                       width * static_cast<double>(i % columns), height * static_cast<double>(row),
                       draw(plots[i], frame));
  }
  return svg + "</svg>\n";
}

std::string as_pgfplots(const Plot& plot) {
  std::string text = fmt::format(
      "\\begin{{tikzpicture}}\n\\begin{{axis}}[title={{{}}}, xlabel={{{}}}, ylabel={{{}}}, "
      "xmode={}, ymode={},\n"
      "  grid=major, legend pos=outer north east, legend cell align=left, legend "
      "style={{font=\\small}}]\n",
      typeset(plot.title, Markup::latex), typeset(plot.x.label, Markup::latex),
      typeset(plot.y.label, Markup::latex), plot.x.logarithmic ? "log" : "normal",
      plot.y.logarithmic ? "log" : "normal");
  constexpr std::array marks = {"o", "square", "diamond", "triangle"};
  constexpr std::array named_colours = {"blue",   "red",  "teal", "magenta",
                                        "orange", "cyan", "black"};
  std::size_t guides = 0;
  std::size_t lines = 0;
  for (const PlotLine& line : plot.lines) {
    if (line.stroke == Stroke::dashed) {
      text += guides++ % 2 == 0 ? "\\addplot[dashed]" : "\\addplot[dotted, thick]";
    } else {
      // A point is three quarters of a pixel.
      text += fmt::format("\\addplot[{}, mark={}, mark size={:.1f}pt]",
                          named_colours[lines % named_colours.size()],
                          line.stroke == Stroke::marks ? marks[lines % marks.size()] : "none",
                          0.75 * mark_size(lines));
      ++lines;
    }
    text += " coordinates {";
    for (const auto& point : line.points) {
      if (is_drawable(plot, point))
        text += fmt::format(" ({},{})", to_decimal(point.first, 6), to_decimal(point.second, 6));
    }
    text += " };\n\\addlegendentry{" + typeset(line.name, Markup::latex) + "}\n";
  }
  return text + "\\end{axis}\n\\end{tikzpicture}\n";
}

}  // namespace balfem::formats
