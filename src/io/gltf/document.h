#pragma once

#include <filesystem>
#include <map>

#include "scene/json_node.h"

namespace sinew {

/// The most vertices, or elements of an accessor, that a glTF file may have.
inline constexpr int kMostGltfElements = 60'000'000;

/// A glTF file's JSON, and the numbers in its buffers. Whatever is amiss throws an InputError that names its
/// place.
class GltfDocument {
 public:
  explicit GltfDocument(std::filesystem::path path);

  const JsonNode& root() const { return root_; }
  bool is_version1() const;
  /// The whole file, as UTF-8 if it is text.
  std::string_view bytes() const { return bytes_; }

  /// One of the lists at the top of the file, such as "nodes". It is empty if the file has none.
  const std::vector<JsonNode>& list(const std::string& name);
  /// Checks that a value is an index into such a list.
  int index_in(const std::string& name, const JsonNode& index);
  const JsonNode& item_of(const std::string& name, const JsonNode& index) {
    return list(name)[index_in(name, index)];
  }

  std::string_view view_bytes(const JsonNode& view_index);
  /// The file that a URI names, or the data in it.
  std::string bytes_at(const JsonNode& uri) const;

  /// An accessor's numbers, end to end. Each of its elements must have `width` of them.
  std::vector<double> numbers(const JsonNode& accessor_index, int width);

  /// Scales an accessor's numbers to [0, 1] or [−1, 1], if it stores normalised integers.
  static void normalise(const JsonNode& accessor, std::vector<double>& numbers);

 private:
  JsonNode unpack();
  const std::string& buffer(const JsonNode& index);
  std::vector<double> read(const JsonNode& owner, const JsonNode& type, size_t count, int width);

  std::filesystem::path path_;
  std::string bytes_;
  std::string_view binary_chunk_;
  JsonNode root_;
  std::map<std::string, std::vector<JsonNode>> lists_;
  std::map<int, std::string> buffers_;
};

/// The object that an extension adds to another, if it is there.
std::optional<JsonNode> gltf_extension(const JsonNode& owner, std::string_view name);

}  // namespace sinew
