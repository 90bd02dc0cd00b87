// Sets the formulas in a line of plain text as mathematics. A formula is a run of words made of
// numbers, operators and the names of this field; every other word stays text, and is escaped.
#pragma once

#include <string>
#include <string_view>

namespace balfem::formats {

enum class Markup { latex, html, svg };

std::string typeset(std::string_view text, Markup markup);

}  // namespace balfem::formats
