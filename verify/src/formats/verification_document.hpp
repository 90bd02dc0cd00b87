// The parts of a claim's result that reports show too.
#pragma once

#include "balfem/verify/formats/documents.hpp"

namespace balfem::formats {

/// One row for each case.
/// With every column; a terminal shows fewer.
Table verdict_table(const Verification& verification);
Table evidence_table(const ClaimResult& claim, long digits);
/// Of the constants that come from the solver.
long printed_digits(const Verification& verification);
/// What was found, and whether the paper claims it for these parameters.
std::string account_of(const ClaimResult& claim);

/// The sequence of constants behind a claim's worst series, if it has one.
std::optional<Table> constants_table(const ClaimResult& claim);
/// False for a statement of the paper.
bool is_estimate(const ClaimResult& claim);

}  // namespace balfem::formats
