#include "io/export/growing_table.h"

#include <cstring>

#include "base/text.h"
#include "io/files.h"
#include "sinew/errors.h"

namespace sinew {

GrowingTable::GrowingTable(std::filesystem::path path, std::string_view header, int last_kept_frame)
    : path_(std::move(path)) {
  std::string text = std::string(header) + '\n';
  std::ifstream old;
  if (last_kept_frame >= 0) old.open(path_);
  for (std::string row; std::getline(old, row);) {
    if (int frame = 0;
        !parse_number(std::string_view(row).substr(0, row.find(',')), frame) || frame > last_kept_frame)
      continue;
    while (std::ranges::count(row, ',') < std::ranges::count(header, ',')) row += ",0";
    text += row + '\n';
  }
  try {
    write_file(path_, text);
  } catch (const std::runtime_error& error) {
    throw InputError("{}", error.what());
  }
  file_.open(path_, std::ios::app);
  size_ = text.size();
}

void GrowingTable::add(const std::string& rows) {
  if (file_ << rows << std::flush) {
    size_ += rows.size();
    return;
  }
  const std::string cause = std::strerror(errno);
  file_.close();
  std::error_code ignored;
  std::filesystem::resize_file(path_, size_, ignored);  // A partial row could pass for a whole one.
  throw std::runtime_error(fmt::format("cannot write {}: {}", path_.string(), cause));
}

std::string csv_text(std::string_view text) {
  const size_t first = text.find_first_not_of(' ');
  const bool is_formula =
      first != std::string_view::npos && std::string_view("=+-@").find(text[first]) != std::string_view::npos;
  std::string cell = is_formula ? "'" : "";
  for (const char letter : text) cell.append(letter == '"' ? 2 : 1, letter);
  return cell.find_first_of(",;\" ") == std::string::npos ? cell : '"' + cell + '"';
}

}  // namespace sinew
