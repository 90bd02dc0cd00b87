#include "commands/report.hpp"

#include "commands/report_figures.hpp"
#include "io/text.hpp"

namespace balfem::cli {
namespace {

constexpr const char* paper_title =
    "N. Heuer and T. Linss, A balanced finite-element method for an axisymmetrically loaded thin "
    "shell";

constexpr const char* verdict_meanings =
    "proved: by exact or ball arithmetic, for the stated parameters only. observed: a constant "
    "that stays bounded on the stated grid. "
    "refuted: false for the stated parameters. undecided: round-off, or a grid too coarse to tell. "
    "A bound is sharp if its constant does not tend to zero.";

constexpr const char* page_style = R"(
body { font: 16px/1.5 system-ui, sans-serif; color: #1a1a1a; background: white; max-width: 68rem; margin: 2rem auto; padding: 0 1rem; }
h2 { margin-top: 2.5rem; border-bottom: 1px solid #ccc; }
h3 { margin-bottom: 0.2rem; }
table { border-collapse: collapse; font-size: 0.85rem; }
th, td { padding: 0.2rem 0.7rem; text-align: left; border-bottom: 1px solid #ddd; white-space: nowrap; }
th { border-bottom: 2px solid #444; }
.number { text-align: right; font-variant-numeric: tabular-nums; }
.scroll, pre { overflow-x: auto; }
pre { background: #f4f4f4; padding: 0.7rem; }
.note, figcaption { color: #555; font-size: 0.9rem; }
figure { margin: 1.5rem 0 0.5rem; }
svg { max-width: 100%; height: auto; }
summary { cursor: pointer; color: #05588a; }
.verdict { font-size: 0.8rem; padding: 0.1rem 0.5rem; border-radius: 0.3rem; color: white; vertical-align: middle; }
.proved { background: #17693b; } .observed { background: #05588a; } .undecided { background: #8a6100; } .refuted { background: #b3261e; }
)";

/// The command, quoted for a POSIX shell.
std::string command_line(const Options& options) {
  std::string line = "balfem";
  for (const std::string& word : options.arguments) {
    const bool plain = !word.empty() && std::ranges::all_of(word, [](char c) {
      return std::isalnum(static_cast<unsigned char>(c)) != 0 ||
             std::string_view("-_.,/=:+").find(c) != std::string_view::npos;
    });
    line += " " + (plain ? word : "'" + replace_all(word, "'", "'\\''") + "'");
  }
  return line;
}

std::string versions() {
  return fmt::format("balfem {}, Boost {}.{}, MPFR {}, GMP {}, FLINT {}, {}compiler {}", version(),
                     BOOST_VERSION / 100000, BOOST_VERSION / 100 % 1000, mpfr_get_version(),
                     gmp_version, FLINT_VERSION,
#ifdef BALFEM_ARB_IN_FLINT
                     "",
#else
                     std::string("Arb ") + arb_version + ", ",
#endif
                     __VERSION__);
}

std::string html_page(const Setup& setup, const std::vector<Checked>& checked,
                      const Table& verdicts, const std::vector<ReportFigure>& figures) {
  std::string page = fmt::format(
      "<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n<meta "
      "name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n"
      "<title>balfem verification "
      "report</title>\n<style>{}</style>\n</head>\n<body>\n<h1>Verification report</h1>\n<p>On "
      "{}.</p>\n"
      "<h2>Verdicts</h2>\n{}<p class=\"note\">{}</p>\n<h2>Figures</h2>\n",
      page_style, paper_title, as_html({verdicts.title, verdicts.columns, verdicts.rows}),
      verdict_meanings);
  for (const ReportFigure& figure : figures) {
    page += fmt::format(
        "<figure>\n{}<figcaption>{}</figcaption>\n</figure>\n<details><summary>The "
        "numbers</summary>\n{}</details>\n",
        as_svg(figure.plot.title, {figure.plot}), escape_markup(figure.caption),
        as_html(figure.table()));
  }
  page += "<h2>Claims</h2>\n";
  for (const Checked& each : checked) {
    page += fmt::format(
        "<h3 id=\"{0}\">{0} <span class=\"verdict {1}\">{1}</span></h3>\n<p><em>{2}:</em> "
        "<code>{3}</code></p>\n<p>{4}</p>\n"
        "<details><summary>The evidence</summary>\n{5}</details>\n",
        each.claim.id, name_of(each.finding.verdict), escape_markup(each.claim.paper),
        escape_markup(each.claim.statement), escape_markup(each.account()),
        as_html(each.finding.table));
  }
  return page +
         fmt::format(
             "<h2>To reproduce</h2>\n<pre>{}</pre>\n<p class=\"note\">{}</p>\n</body>\n</html>\n",
             escape_markup(command_line(setup.options)), escape_markup(versions()));
}

std::string latex_document(const Setup& setup, const std::vector<Checked>& checked,
                           const std::vector<ReportFigure>& figures) {
  std::string text = fmt::format(
      "\\documentclass{{article}}\n\\usepackage[margin=2cm]{{geometry}}\n\\usepackage{{booktabs,"
      "pgfplots,textcomp}}\n\\pgfplotsset{{compat=1.16}}\n"
      "\\begin{{document}}\n\\section*{{Verification report}}\nOn "
      "{}.\\par\\medskip\n{{\\small\\input{{verdicts}}}}\n\\noindent {}\n\\section*{{Claims}}\n",
      paper_title, escape_latex(verdict_meanings));
  for (const Checked& each : checked) {
    text += fmt::format("\\paragraph{{{} ({}): {}.}} {}. {}\n", escape_latex(each.claim.id),
                        escape_latex(each.claim.paper), name_of(each.finding.verdict),
                        escape_latex(each.claim.statement), escape_latex(each.account()));
  }
  for (const ReportFigure& figure : figures) {
    text += fmt::format(
        "\\begin{{figure}}[htbp]\\centering\\input{{{}}}\\caption{{{}}}\\end{{figure}}\n",
        figure.name, escape_latex(figure.caption));
  }
  return text + fmt::format(
                    "\\section*{{To reproduce}}\n\\begin{{flushleft}}\\texttt{{{}}}\\par "
                    "{}\\end{{flushleft}}\n\\end{{document}}\n",
                    escape_latex(command_line(setup.options)), escape_latex(versions()));
}

}  // namespace

std::string Checked::account() const {
  return finding.summary +
         (broken.empty() ? ""
                         : " This is outside the paper's hypotheses: " + join(broken, "; ") + ".");
}

std::vector<std::pair<std::string, std::string>> report_files(const Setup& setup,
                                                              const std::vector<Checked>& checked,
                                                              const Table& verdicts,
                                                              const Json& json) {
  const std::vector<ReportFigure> figures = report_figures(setup);
  std::vector<std::pair<std::string, std::string>> files = {
      {"index.html", html_page(setup, checked, verdicts, figures)},
      {"report.tex", latex_document(setup, checked, figures)},
      {"report.json", dump(json, 1) + "\n"},
      {"verdicts.csv", as_csv(verdicts)},
      {"verdicts.tex", as_latex({verdicts.title, verdicts.columns, verdicts.rows})}};
  for (const Checked& each : checked)
    files.emplace_back(each.claim.id + ".csv", as_csv(each.finding.table));
  for (const ReportFigure& figure : figures) {
    files.insert(files.end(), {{figure.name + ".svg", as_svg(figure.plot.title, {figure.plot})},
                               {figure.name + ".csv", as_csv(figure.table())},
                               {figure.name + ".tex", as_pgfplots(figure.plot)},
                               {figure.name + "-table.tex", as_latex(figure.table())}});
  }
  return files;
}

}  // namespace balfem::cli
