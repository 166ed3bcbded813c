#pragma once

#include <filesystem>
#include <fstream>

namespace sinew {

/// A CSV file whose rows start with a frame's number, and that never ends in half a row.
class GrowingTable {
 public:
  /// Keeps the rows that the file has up to a frame. Any that are shorter than the header get zeros. Throws
  /// InputError.
  GrowingTable(std::filesystem::path path, std::string_view header, int last_kept_frame);

  /// Takes whole rows. Throws std::runtime_error.
  void add(const std::string& rows);

 private:
  std::filesystem::path path_;
  std::ofstream file_;
  uintmax_t size_ = 0;
};

/// A user's text as a cell. An apostrophe goes before what a spreadsheet would take for a formula.
std::string csv_text(std::string_view text);

}  // namespace sinew
