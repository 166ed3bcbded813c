#pragma once

#include <algorithm>
#include <charconv>
#include <numeric>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

namespace sinew {

/// The words between any of the separators. None is empty.
inline std::vector<std::string_view> split(std::string_view text, std::string_view separators) {
  std::vector<std::string_view> words;
  for (size_t begin = text.find_first_not_of(separators); begin != std::string_view::npos;) {
    const size_t end = text.find_first_of(separators, begin);
    words.push_back(text.substr(begin, end - begin));
    begin = text.find_first_not_of(separators, end);
  }
  return words;
}

/// Returns the original text from `words[first]` to the end of the last word. `words` must come from split().
inline std::string text_from(const std::vector<std::string_view>& words, size_t first) {
  return first < words.size() ? std::string(words[first].data(), words.back().data() + words.back().size())
                              : "";
}

/// Changes ASCII letters only, whatever the locale.
inline std::string lower_case(std::string_view text) {
  std::string lower(text);
  for (char& letter : lower)
    letter = letter >= 'A' && letter <= 'Z' ? static_cast<char>(letter - 'A' + 'a') : letter;
  return lower;
}

inline bool is_control(char letter) { return static_cast<unsigned char>(letter) < ' '; }

/// Shortens a user's text and replaces its control characters, for quoting in a message.
inline std::string excerpt(std::string_view text, size_t longest = 60) {
  // The cut does not fall within a character of UTF-8, whose later bytes begin with the bits 10.
  size_t end = longest;
  while (end < text.size() && end + 3 > longest && end > 0 && (text[end] & 0xC0) == 0x80) --end;
  std::string shown(text.substr(0, end));
  std::ranges::replace_if(shown, is_control, '?');
  return text.size() > longest ? shown + "…" : shown;
}

/// Reads a whole word as a number, whatever the locale.
template <class Number>
bool parse_number(std::string_view word, Number& value) {
  if (word.starts_with('+') && !word.starts_with("+-")) word.remove_prefix(1);
  const auto [end, error] = std::from_chars(word.data(), word.data() + word.size(), value);
  return error == std::errc() && end == word.data() + word.size();
}

/// The Levenshtein distance between two words.
inline size_t edit_distance(std::string_view a, std::string_view b) {
  std::vector<size_t> row(b.size() + 1);
  std::iota(row.begin(), row.end(), 0);
  for (const char letter : a) {
    size_t diagonal = row[0]++;
    for (size_t k = 1; k < row.size(); ++k) {
      diagonal = std::exchange(
          row[k], std::min({row[k] + 1, row[k - 1] + 1, diagonal + (letter == b[k - 1] ? 0 : 1)}));
    }
  }
  return row.back();
}

}  // namespace sinew
