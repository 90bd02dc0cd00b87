#include "balfem/verify/formats/report.hpp"

#include "balfem/verify/formats/text.hpp"
#include "mathematics.hpp"
#include "report_figures.hpp"
#include "verification_document.hpp"

namespace balfem::formats {
namespace {

constexpr const char* paper_title =
    "N. Heuer and T. Linss, A balanced finite-element method for an axisymmetrically loaded thin "
    "shell";

constexpr const char* verdict_meanings =
    "proved: by exact or ball arithmetic, for every N and eps if the scope is all, and else for "
    "the grid only. observed: a constant that stays bounded as far as it was followed. refuted: "
    "false for the stated parameters, by a proof or by growth that persists. undecided: round-off, "
    "or a constant that still changes its law. A bound is sharp if its constant is also bounded "
    "below.";

constexpr const char* what_is_trusted =
    "Each theorem rests on the argument in balfem's proofs-notes/all-n-and-eps.md, which is "
    "not checked by a proof assistant; on the code that evaluates it in exact "
    "and ball arithmetic, in lib/src/certify/proof/theorems and the expressions beneath it; and on "
    "Arb, FLINT, MPFR, GMP, the compiler and the machine. It speaks of the discrete solution with "
    "exact integrals and no round-off. Its constant is rounded up.";

bool has_theorems(const Verification& verification) {
  return std::ranges::count(verification.claims, Scope::all, &ClaimResult::scope) > 0;
}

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
blockquote { margin: 0.6rem 0; padding-left: 1rem; border-left: 3px solid #17693b; }
figure { margin: 1.5rem 0 0.5rem; }
svg { max-width: 100%; height: auto; }
summary { cursor: pointer; color: #05588a; }
.verdict { font-size: 0.8rem; padding: 0.1rem 0.5rem; border-radius: 0.3rem; color: white; vertical-align: middle; }
.proved { background: #17693b; } .observed { background: #05588a; } .undecided { background: #8a6100; } .refuted { background: #b3261e; }
)";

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

std::string html_page(const Verification& verification, const std::string& reproduce,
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
        as_svg(figure.plot.title, {figure.plot}), typeset(figure.caption, Markup::html),
        as_html(figure.table()));
  }
  page += "<h2>Claims</h2>\n";
  if (has_theorems(verification))
    page += fmt::format("<p>{}</p>\n", escape_markup(what_is_trusted));
  for (const ClaimResult& each : verification.claims) {
    std::string theorems;
    for (const std::string& theorem : each.theorems)
      theorems += fmt::format("<blockquote>{}</blockquote>\n", typeset(theorem, Markup::html));
    const std::optional<Table> constants = constants_table(each);
    page += fmt::format(
        "<h3 id=\"{0}\">{0} <span class=\"verdict {1}\">{1}</span></h3>\n<p><em>{2}:</em> "
        "{3}.</p>\n<p>{4}</p>\n"
        "{6}<details><summary>The evidence</summary>\n{5}</details>\n",
        escape_markup(each.id), name_of(each.verdict), escape_markup(each.paper),
        typeset(each.statement, Markup::html), typeset(account_of(each), Markup::html),
        as_html(evidence_table(each, printed_digits(verification))),
        theorems + (constants ? as_html(*constants) : ""));
  }
  return page +
         fmt::format(
             "<h2>To reproduce</h2>\n<pre>{}</pre>\n<p class=\"note\">{}</p>\n</body>\n</html>\n",
             escape_markup(reproduce), escape_markup(versions()));
}

std::string latex_document(const Verification& verification, const std::string& reproduce,
                           const std::vector<ReportFigure>& figures) {
  std::string text = fmt::format(
      "\\documentclass{{article}}\n\\usepackage[margin=2cm]{{geometry}}\n\\usepackage{{booktabs,"
      "pgfplots,textcomp}}\n\\pgfplotsset{{compat=1.16}}\n"
      "\\begin{{document}}\n\\section*{{Verification report}}\nOn "
      "{}.\\par\\medskip\n{{\\small\\input{{verdicts}}}}\n\\noindent {}\n\\section*{{Claims}}\n",
      paper_title, escape_latex(verdict_meanings));
  if (has_theorems(verification)) text += escape_latex(what_is_trusted) + "\n";
  for (const ClaimResult& each : verification.claims) {
    text += fmt::format("\\paragraph{{{} ({}): {}.}} {}. {}\n", escape_latex(each.id),
                        escape_latex(each.paper), name_of(each.verdict),
                        typeset(each.statement, Markup::latex),
                        typeset(account_of(each), Markup::latex));
    for (const std::string& theorem : each.theorems)
      text += fmt::format("\\begin{{quote}}\\raggedright {}\\end{{quote}}\n",
                          typeset(theorem, Markup::latex));
    if (const std::optional<Table> constants =
            is_estimate(each) ? constants_table(each) : std::nullopt)
      text += "\\par\\medskip\n" + as_latex(*constants);
  }
  for (const ReportFigure& figure : figures) {
    text += fmt::format(
        "\\begin{{figure}}[htbp]\\centering\\input{{{}}}\\caption{{{}}}\\end{{figure}}\n",
        figure.name, typeset(figure.caption, Markup::latex));
  }
  return text + fmt::format(
                    "\\section*{{To reproduce}}\n\\begin{{flushleft}}\\texttt{{{}}}\\par "
                    "{}\\end{{flushleft}}\n\\end{{document}}\n",
                    escape_latex(reproduce), escape_latex(versions()));
}

}  // namespace

std::vector<NamedFile> report_files(const Verification& verification, const Document& document,
                                    const std::string& reproduce, const RunControl& control) {
  const Table& verdicts = document.tables.at(0);
  const std::vector<ReportFigure> figures = report_figures(verification, control);
  std::vector<NamedFile> files = {
      {"index.html", html_page(verification, reproduce, verdicts, figures)},
      {"report.tex", latex_document(verification, reproduce, figures)},
      {"report.json", render(document, Format::json)},
      {"verdicts.csv", render(document, Format::csv)},
      {"verdicts.tex", as_latex({verdicts.title, verdicts.columns, verdicts.rows})}};
  for (const ClaimResult& each : verification.claims)
    files.push_back({each.id + ".csv", as_csv(evidence_table(each, printed_digits(verification)))});
  for (const ReportFigure& figure : figures) {
    files.insert(files.end(), {{figure.name + ".svg", as_svg(figure.plot.title, {figure.plot})},
                               {figure.name + ".csv", as_csv(figure.table())},
                               {figure.name + ".tex", as_pgfplots(figure.plot)},
                               {figure.name + "-table.tex", as_latex(figure.table())}});
  }
  return files;
}

bool is_report_file(const std::string& name) {
  std::vector<std::string> stems = {"verdicts", "figure-1",        "figure-2",         "round-off",
                                    "estimate", "estimate-over-N", "estimate-over-eps"};
  std::ranges::transform(paper_claims(), std::back_inserter(stems), &Claim::id);
  std::vector<std::string> names = {"index.html", "report.json", "report.tex"};
  for (const std::string& stem : stems)
    names.insert(names.end(), {stem + ".csv", stem + ".svg", stem + ".tex", stem + "-table.tex"});
  return std::ranges::count(names, name) > 0;
}

}  // namespace balfem::formats
