/// @file
/// A verification as a folder: a self-contained HTML page, with CSV, SVG and LaTeX files.
#pragma once

#include "balfem/verify/formats/documents.hpp"

namespace balfem::formats {

struct NamedFile {
  std::string name;
  std::string contents;
};

/// Computes the report's figures too, which takes a few seconds.
/// @param document that of the verification; its JSON becomes report.json
/// @param reproduce the command or program that gives the verification
std::vector<NamedFile> report_files(const Verification& verification, const Document& document,
                                    const std::string& reproduce, const RunControl& control = {});

/// True if a report may have a file of that name.
bool is_report_file(const std::string& name);

}  // namespace balfem::formats
