/// @file
/// The verifier: studies, verdicts, values and comparisons as numbers. The readers and writers of
/// text are in <balfem/verify/formats.hpp>. Link to balfem::verify.
#pragma once

#include "balfem/balfem.hpp"
#include "balfem/verify/claims.hpp"
#include "balfem/verify/comparison.hpp"
#include "balfem/verify/own_method.hpp"
#include "balfem/verify/study.hpp"
#include "balfem/verify/values.hpp"
