/// @file
/// Text to data and back: problem files, tables and saved references in, and tables, JSON, plots
/// and reports out. All of it is in the namespace balfem::formats.
#pragma once

#include "balfem/verify/formats/coordinates.hpp"
#include "balfem/verify/formats/documents.hpp"
#include "balfem/verify/formats/error_table.hpp"
#include "balfem/verify/formats/files.hpp"
#include "balfem/verify/formats/plot.hpp"
#include "balfem/verify/formats/problem_file.hpp"
#include "balfem/verify/formats/reference_file.hpp"
#include "balfem/verify/formats/report.hpp"
#include "balfem/verify/formats/result_table.hpp"
