// What the supports of a problem carry, as a table and as JSON.
#pragma once

#include "balfem/verify/formats/documents.hpp"

namespace balfem::formats {

/// A force or a couple in the user's units, for the table and for JSON.
/// @param quantity the shear for a force, the moment for a couple
/// @param largest at most the size of the largest reaction, in its unit
using ReactionFormat =
    std::function<std::pair<Cell, Json>(const Ball& value, Quantity quantity, const Ball& largest)>;

/// Adds a table and the key "reactions", if there are any.
void add_reactions(Document& document, const StatedProblem& problem,
                   const std::vector<Reaction>& reactions, long digits,
                   const ReactionFormat& format);

}  // namespace balfem::formats
