#include "io/table/cells.h"

#include <cmath>

#include "base/text.h"

namespace sinew {
namespace {

std::string replaced(const std::string& text, std::string_view from, std::string_view to) {
  std::string changed;
  size_t begin = 0;
  for (size_t at = 0; (at = text.find(from, begin)) != std::string::npos; begin = at + from.size())
    changed.append(text, begin, at - begin).append(to);
  return changed.append(text, begin);
}

std::string trimmed(std::string_view text) { return text_from(split(text, " \t\x1A"), 0); }

/// Replaces a typesetter's minus signs and spaces, and the full-width signs of East Asian keyboards.
std::string plain_text(std::string_view text) {
  std::string plain(text);
  for (const auto& [from, to] : {std::pair("\u2212", "-"),
                                 {"\u00A0", " "},
                                 {"\u202F", " "},
                                 {"\u2009", " "},
                                 {"\u2019", "'"},
                                 {"\u3000", " "},
                                 {"\uFF08", "("},
                                 {"\uFF09", ")"},
                                 {"\uFF3B", "["},
                                 {"\uFF3D", "]"},
                                 {"\uFF05", "%"}})
    plain = replaced(plain, from, to);
  return plain;
}

/// Whether the digits before a decimal mark have no separators, or have them in threes.
bool is_grouped_well(std::string_view whole) {
  const std::vector<std::string_view> groups = split(whole, "+-.,' ");
  if (groups.size() < 2) return whole.find_first_of(".,'") == std::string_view::npos;
  return groups[0].size() <= 3 && groups[0][0] != '0' &&
         std::all_of(groups.begin() + 1, groups.end(),
                     [](std::string_view group) { return group.size() == 3; });
}

}  // namespace

std::vector<TableRow> split_table(std::string_view raw, char delimiter) {
  const std::string text = plain_text(raw) + '\n';
  std::vector<TableRow> rows;
  TableRow row{1, {""}};
  int line = 1;
  bool is_quoted = false;
  for (size_t k = 0; k < text.size(); ++k) {
    const char letter = text[k];
    std::string& cell = row.cells.back();
    line += letter == '\n' ? 1 : 0;
    if (letter == '"' && is_quoted && text[k + 1] == '"') {
      cell += text[k++];
    } else if (letter == '"' && (is_quoted || cell.find_first_not_of(' ') == std::string::npos)) {
      is_quoted = !is_quoted;
    } else if (is_quoted && k + 1 < text.size()) {
      cell += letter == '\n' ? ' ' : letter;
    } else if (letter == '\n') {
      std::ranges::transform(row.cells, row.cells.begin(), trimmed);
      while (!row.cells.empty() && row.cells.back().empty()) row.cells.pop_back();
      if (!row.cells.empty()) rows.push_back(std::move(row));
      row = {line, {""}};
    } else if (letter != delimiter) {
      cell += letter;
    } else if (delimiter != ' ' ||
               (!cell.empty() && text[k + 1] != ' ' &&
                ((text[k + 1] != '(' && text[k + 1] != '[') || cell.ends_with(')') || cell.ends_with(']')))) {
      row.cells.emplace_back();
    }
  }
  return rows;
}

std::optional<double> number_in(std::string_view cell, char decimal_mark) {
  std::string text = trimmed(cell.substr(0, cell.size() - (cell.ends_with('%') ? 1 : 0)));
  const size_t end = std::min(text.find_first_of(std::string{decimal_mark, 'e', 'E'}), text.size());
  std::string whole = text.substr(0, end), rest = text.substr(end);
  if (!is_grouped_well(whole)) return std::nullopt;
  std::erase_if(whole,
                [](char letter) { return std::string_view(".,' ").find(letter) != std::string_view::npos; });
  if (rest.starts_with(decimal_mark)) rest[0] = '.';
  double value = 0;
  return parse_number(whole + rest, value) && std::isfinite(value) ? std::optional(value) : std::nullopt;
}

bool looks_numeric(std::string_view cell) { return number_in(cell, '.') || number_in(cell, ','); }

std::optional<char> decimal_mark_of(std::string_view cell) {
  const bool suits_point = number_in(cell, '.').has_value(), suits_comma = number_in(cell, ',').has_value();
  return suits_point == suits_comma ? std::nullopt : std::optional(suits_point ? '.' : ',');
}

}  // namespace sinew
