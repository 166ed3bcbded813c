// The cells of a table in text, and the numbers in them, however a spreadsheet's locale has written those.
#pragma once

#include <optional>
#include <string>
#include <vector>

namespace sinew {

struct TableRow {
  int line;
  std::vector<std::string> cells;  ///< Without their quotes, or the spaces around them.

  std::string_view cell(size_t column) const {
    return column < cells.size() ? std::string_view(cells[column]) : "";
  }
};

/// Leaves out empty rows. A `delimiter` of ' ' stands for any run of spaces, but a word in brackets stays
/// with the one before it.
std::vector<TableRow> split_table(std::string_view raw, char delimiter);

/// Whether a cell is a number in any locale, perhaps with a per cent sign.
bool looks_numeric(std::string_view cell);

/// Whether a cell can only have a decimal point, as 0.125 has, or only a decimal comma. "1,250" could be
/// either, and gives neither.
std::optional<char> decimal_mark_of(std::string_view cell);

/// The other mark, spaces and apostrophes may group thousands. Any per cent sign is passed over.
std::optional<double> number_in(std::string_view cell, char decimal_mark);

}  // namespace sinew
