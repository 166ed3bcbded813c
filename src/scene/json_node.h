#pragma once

#include <cfloat>
#include <memory>
#include <nlohmann/json_fwd.hpp>
#include <optional>
#include <string>
#include <vector>

#include "sinew/vectors.h"

namespace sinew {

/// The numbers that a key accepts, ends included.
struct Range {
  double low = -DBL_MAX;
  double high = DBL_MAX;
};

/// A value in a JSON document that knows where it is. Whatever does not fit throws an InputError that
/// names the place.
class JsonNode {
 public:
  using Names = std::vector<std::string_view>;

  /// Comments are allowed. Each override is `path.to.key=VALUE`, and a value of null removes the key or the
  /// item. One past the end of a list adds to it.
  static JsonNode parse(const std::string& text, const std::string& source,
                        const std::vector<std::string>& overrides);

  /// For files that other programs write. Keys may be repeated, and objects as large as they like.
  static JsonNode parse_leniently(std::string_view text, const std::string& source);

  /// The file and the path to this value.
  std::string place() const;
  [[noreturn]] void fail(const std::string& cause) const;

  /// The value as JSON text, without the comments.
  std::string dump() const;

  bool is_boolean() const;
  bool is_number() const;
  bool is_text() const;
  bool is_list() const;

  /// Requires an object with no keys but these.
  void allow(const Names& names) const;
  std::optional<JsonNode> find(std::string_view key) const;
  JsonNode operator[](std::string_view key) const;
  std::vector<std::string> keys() const;

  std::vector<JsonNode> items() const;
  std::vector<JsonNode> items_of(std::string_view key) const;  ///< None if the key is missing.

  double number(Range range = {}) const;
  int integer(Range range = {-1e9, 1e9}) const;
  bool boolean() const;
  std::string text() const;
  std::vector<double> numbers(size_t count, Range range = {}) const;
  Vec3d vector(Range range = {}) const;

  /// The index of this string among the names.
  size_t choice(const Names& names) const;

  /// These leave `value` alone if the key is missing.
  void read(std::string_view key, double& value, Range range = {}) const;
  void read(std::string_view key, Vec3d& value, Range range = {}) const;

 private:
  static JsonNode root_of(nlohmann::ordered_json value, const std::string& source);
  JsonNode child(const nlohmann::ordered_json& value, const std::string& step) const;
  [[noreturn]] void fail_expecting(const std::string& expected) const;

  std::shared_ptr<const nlohmann::ordered_json> value_;
  std::string source_;
  std::string path_;
};

}  // namespace sinew
