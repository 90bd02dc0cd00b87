#include "balfem/verify/formats/table.hpp"

#include <algorithm>
#include <boost/locale/encoding_utf.hpp>

#include "balfem/verify/formats/text.hpp"
#include "mathematics.hpp"

namespace balfem::formats {
namespace {

constexpr std::size_t line_width = 100;

/// The characters of a text, with blanks for control characters and without broken bytes.
std::u32string printable(std::string_view text) {
  std::u32string result =
      boost::locale::conv::utf_to_utf<char32_t>(text.data(), text.data() + text.size());
  std::ranges::replace_if(
      result,
      [](char32_t c) { return c < ' ' || (c >= 127 && c < 160) || c == 0xFFFE || c == 0xFFFF; },
      U' ');
  return result;
}

std::string clean(std::string_view text) {
  return boost::locale::conv::utf_to_utf<char>(printable(text));
}

void require_full_rows(const Table& table) {
  if (std::ranges::any_of(table.rows,
                          [&](const auto& row) { return row.size() != table.columns.size(); }))
    throw InputError("each row of a table must have a cell for each column");
}

bool is_numeric(const Table& table, std::size_t column) {
  return std::ranges::all_of(table.rows, [&](const auto& row) { return row[column].numeric; });
}

std::string wrapped(std::string_view text) {
  std::string result;
  while (text.size() > line_width) {
    const std::size_t cut = std::min(text.rfind(' ', line_width), text.find(' ', line_width));
    if (cut == std::string_view::npos) break;
    result += clean(text.substr(0, cut)) + "\n";
    text.remove_prefix(cut + 1);
  }
  return result + clean(text) + "\n";
}

std::string csv_field(const Cell& cell) {
  if (cell.numeric) return cell.full;
  std::string text = clean(cell.full);
  const std::string_view start = trim(text);
  if (!start.empty() && std::string_view("=+-@").find(start[0]) != std::string_view::npos)
    text.insert(0, "'");
  return text.find_first_of(",;\"") == std::string::npos
             ? text
             : "\"" + replace_all(text, "\"", "\"\"") + "\"";
}

std::string latex_field(const Cell& cell) {
  if (cell.shown == "-") return "--";
  return typeset(cell.shown, Markup::latex);
}

template <class Row, class Write>
std::string joined(const Row& row, std::string_view separator, const Write& write) {
  std::vector<std::string> fields;
  fields.reserve(row.size());
  for (const auto& cell : row) fields.push_back(write(cell));
  return join(fields, separator);
}

}  // namespace

std::string as_text(const Table& table) {
  require_full_rows(table);
  std::vector<std::size_t> widths;
  std::vector<bool> numeric;
  for (std::size_t i = 0; i < table.columns.size(); ++i) {
    widths.push_back(printable(table.columns[i]).size());
    numeric.push_back(is_numeric(table, i));
    for (const auto& row : table.rows)
      widths[i] = std::max(widths[i], printable(row[i].shown).size());
  }
  const auto line = [&](const auto& row) {
    std::string text;
    for (std::size_t i = 0; i < widths.size(); ++i) {
      const std::string field = clean(Cell(row[i]).shown);
      const std::string padding(widths[i] - printable(field).size(), ' ');
      text.append(numeric[i] ? padding + field : field + padding).append("  ");
    }
    return text.erase(text.find_last_not_of(' ') + 1) + "\n";
  };
  std::string text = table.title.empty() ? "" : wrapped(table.title);
  if (!table.columns.empty()) text += line(table.columns);
  for (const auto& row : table.rows) text += line(row);
  for (const std::string& note : table.notes) text += wrapped(note);
  return text;
}

std::string as_csv(const Table& table) {
  require_full_rows(table);
  std::string text = joined(table.columns, ",", csv_field) + "\n";
  for (const auto& row : table.rows) text += joined(row, ",", csv_field) + "\n";
  return text;
}

std::string as_latex(const Table& table) {
  require_full_rows(table);
  std::string text = table.title.empty() ? ""
                                         : "\\noindent " + typeset(table.title, Markup::latex) +
                                               "\\par\\nopagebreak\\smallskip\n";
  std::string alignment;
  for (std::size_t i = 0; i < table.columns.size(); ++i) {
    constexpr std::size_t longest_in_one_line = 40;
    const bool prose = std::ranges::any_of(
        table.rows, [&](const auto& row) { return row[i].shown.size() > longest_in_one_line; });
    alignment += is_numeric(table, i) ? "r" : prose ? "p{0.3\\linewidth}" : "l";
  }
  if (!table.columns.empty()) {
    text += R"(\noindent{\small\setlength{\tabcolsep}{4pt}\begin{tabular}{)" + alignment +
            "}\n\\toprule\n" + joined(table.columns, " & ", latex_field) + " \\\\\n\\midrule\n";
    for (const auto& row : table.rows) text += joined(row, " & ", latex_field) + " \\\\\n";
    text += "\\bottomrule\n\\end{tabular}}\\par\\medskip\n";
  }
  for (const std::string& note : table.notes)
    text += "\\noindent " + typeset(note, Markup::latex) + "\\par\n";
  return text;
}

std::string as_html(const Table& table) {
  require_full_rows(table);
  std::string text =
      table.title.empty() ? "" : "<p>" + typeset(table.title, Markup::html) + "</p>\n";
  text += "<div class=\"scroll\"><table>\n<tr>";
  for (std::size_t i = 0; i < table.columns.size(); ++i) {
    text += fmt::format("<th{}>{}</th>", is_numeric(table, i) ? " class=\"number\"" : "",
                        typeset(table.columns[i], Markup::html));
  }
  for (const auto& row : table.rows) {
    text += "</tr>\n<tr>";
    for (const Cell& cell : row)
      text += fmt::format("<td{}>{}</td>", cell.numeric ? " class=\"number\"" : "",
                          typeset(cell.shown, Markup::html));
  }
  text += "</tr>\n</table></div>\n";
  for (const std::string& note : table.notes)
    text += "<p class=\"note\">" + typeset(note, Markup::html) + "</p>\n";
  return text;
}

std::string escape_latex(std::string_view text) {
  std::string result;
  for (const char32_t c : printable(text)) {
    const auto letter = static_cast<char>(c);
    if (c > 126) {
      // Which other characters LaTeX can set depends on the document's fonts.
      result += fmt::format("{{[}}U+{:04X}{{]}}", static_cast<std::uint32_t>(c));
    } else if (std::string_view("#$%&_{}").find(letter) != std::string_view::npos) {
      result += {'\\', letter};
    } else if (std::string_view("<>|").find(letter) != std::string_view::npos) {
      result += {'$', letter, '$'};
    } else if (std::string_view("[]*-`").find(letter) != std::string_view::npos) {
      result += {'{', letter, '}'};
    } else if (letter == '\\' || letter == '^' || letter == '~') {
      result += letter == '\\'  ? "\\textbackslash{}"
                : letter == '^' ? "\\textasciicircum{}"
                                : "\\textasciitilde{}";
    } else {
      result += letter == '\''  ? "\\textquotesingle{}"
                : letter == '"' ? "\\texttt{\\char34}"
                                : std::string(1, letter);
    }
  }
  return result;
}

std::string escape_markup(std::string_view text) {
  std::string result = replace_all(clean(text), "&", "&amp;");
  return replace_all(replace_all(replace_all(std::move(result), "<", "&lt;"), ">", "&gt;"), "\"",
                     "&quot;");
}

}  // namespace balfem::formats
