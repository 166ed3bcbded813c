#pragma once

#include <algorithm>
#include <cstring>
#include <string>
#include <utility>

#include "base/text.h"
#include "sinew/errors.h"

namespace sinew {

/// Reads a file of numbers record by record. In text a record is a line, and `#` starts a comment. Malformed
/// input throws an InputError that names the line or the byte.
class RecordReader {
 public:
  RecordReader(std::string_view bytes, std::string source) : bytes_(bytes), source_(std::move(source)) {}

  /// While this is set, numbers are read as raw bytes, and records are not delimited.
  bool is_binary = false;

  /// Goes to the next line that has anything on it. False at the end of the file.
  bool try_next_line() {
    for (line_ = {}; is_line_spent() && next_ < bytes_.size(); ++line_number_) {
      const size_t end = std::min(bytes_.find('\n', next_), bytes_.size());
      line_ = bytes_.substr(next_, end - next_);
      line_ = line_.substr(0, line_.find('#'));
      next_ = std::min(end + 1, bytes_.size());
    }
    return !is_line_spent();
  }

  void next_record() {
    if (!is_binary && !try_next_line()) fail("the file ends early");
  }

  bool is_line_spent() const { return line_.find_first_not_of(kSpace) == std::string_view::npos; }

  std::string_view word() {
    if (is_line_spent()) fail("the line is too short");
    line_.remove_prefix(line_.find_first_not_of(kSpace));
    const std::string_view found = line_.substr(0, line_.find_first_of(kSpace));
    line_.remove_prefix(found.size());
    return found;
  }

  template <class Number>
  Number number() {
    Number value{};
    if (is_binary) {
      std::memcpy(&value, take_bytes(sizeof value).data(), sizeof value);
      if (is_big_endian) std::reverse(reinterpret_cast<char*>(&value), reinterpret_cast<char*>(&value + 1));

    } else if (const std::string_view text = word(); !parse_number(text, value)) {
      fail(fmt::format("\"{}\" is not a {}", excerpt(text),
                       std::is_integral_v<Number> ? "whole number" : "number such as -1.25"));
    }
    return value;
  }

  /// Whether binary numbers have their most significant byte first.
  bool is_big_endian = false;

  /// Reads a count of items, and fails if it exceeds the file's size in bytes.
  template <class Number = int>
  size_t count() {
    const auto value = number<Number>();
    if (static_cast<size_t>(value) > bytes_.size()) fail(fmt::format("the file cannot hold {} items", value));
    return value;
  }

  size_t bytes_left() const { return bytes_.size() - next_; }

  std::string_view take_bytes(size_t count) {
    if (bytes_.size() - next_ < count) fail("the file ends early");
    has_read_bytes_ = true;
    return bytes_.substr(std::exchange(next_, next_ + count), count);
  }

  /// Advances to the next occurrence of `text`, and fails if there is none.
  void skip_to(std::string_view text) {
    const size_t found = bytes_.find(text, next_);
    if (found == std::string_view::npos) fail(fmt::format("there is no {}", excerpt(text)));
    for (; next_ < found; ++next_) line_number_ += bytes_[next_] == '\n' ? 1 : 0;
  }

  [[noreturn]] void fail(const std::string& cause) const {
    if (is_binary || has_read_bytes_) throw InputError("{}: byte {}: {}", source_, next_, cause);
    throw InputError("{}: line {}: {}", source_, line_number_, cause);
  }

 private:
  static constexpr std::string_view kSpace = " \t\r\f\v\x1A";

  std::string_view bytes_, line_;
  std::string source_;
  size_t next_ = 0;
  int line_number_ = 0;
  bool has_read_bytes_ = false;
};

}  // namespace sinew
