#include "io/mesh/obj.h"

#include <fmt/format.h>
#include <tiny_obj_loader.h>

#include <map>
#include <sstream>

#include "base/text.h"
#include "geometry/polygon.h"
#include "io/mesh/surface_reading.h"
#include "sinew/errors.h"

namespace sinew {
namespace {

/// tinyobjloader reads a misspelt number as zero, passes over a line it does not know, and cannot
/// continue one. So it is given only the vertices and faces, each checked and on one line.
class Proofreader {
 public:
  explicit Proofreader(const std::string& source) : source_(source) {}

  /// Of the face with this number, unless it names one that is not there.
  std::vector<Uv> uvs_of(size_t face) const {
    std::vector<Uv> uvs;
    for (const int index : uv_indices_[face]) {
      if (index < 0 || index >= std::ssize(uvs_)) return {};
      uvs.push_back(uvs_[index]);
    }
    return uvs;
  }

  std::string proofread(std::string_view text) {
    std::string statement;
    for (size_t begin = 0, end = 0; begin < text.size(); begin = end + 1) {
      end = std::min(text.find('\n', begin), text.size());
      ++line_;
      std::string_view line = text.substr(begin, end - begin);
      line = line.substr(0, line.find('#'));
      statement += line.substr(0, line.find_last_not_of(" \t") + 1);
      if (statement.ends_with('\\') && end + 1 < text.size()) {
        statement.back() = ' ';
        continue;
      }
      check(split(statement, " \t\f\v\x1A"));
      statement.clear();
    }
    if (highest_index_ > vertices_) {
      line_ = line_of_highest_;
      fail(fmt::format("the face uses vertex {}, but the file has {}", highest_index_, vertices_));
    }
    return std::move(clean_);
  }

 private:
  [[noreturn]] void fail(const std::string& cause) const {
    throw InputError("{}: line {}: {}", source_, line_, cause);
  }

  void check(const std::vector<std::string_view>& words) {
    if (words.empty()) return;
    const std::string keyword = lower_case(words[0]);
    if (keyword == "v") return check_vertex(words);
    if (keyword == "vt") return note_uv(words);
    if (keyword == "f") return check_face(words);
    // Passing over a mangled vertex would shift the meaning of every index after it.
    const auto is_plain = [](char letter) {
      return (letter >= 'a' && letter <= 'z') || letter == '_' || letter == '2';
    };
    if (!std::ranges::all_of(keyword, is_plain))
      fail(fmt::format("\"{}\" is not an OBJ statement", excerpt(words[0])));
  }

  void check_vertex(const std::vector<std::string_view>& words) {
    if (words.size() < 4) fail("a vertex needs three coordinates, with spaces between them");
    clean_ += 'v';
    for (size_t k = 1; k < 4; ++k) {
      double value = 0;
      if (!spells(words[k], value) || !(abs(value) < 1e15)) {
        fail(fmt::format("\"{}\" is not a coordinate; expected a number such as -1.25, below 1e15 in size",
                         excerpt(words[k])));
      }
      fmt::format_to(std::back_inserter(clean_), " {}", value);
    }
    clean_ += '\n';
    ++vertices_;
  }

  void note_uv(const std::vector<std::string_view>& words) {
    Uv& uv = uvs_.emplace_back();
    for (size_t k = 1; k < std::min<size_t>(words.size(), 3); ++k) {
      if (double value = 0; spells(words[k], value)) uv[k - 1] = as_uv(value);
    }
  }

  int uv_index(std::string_view corner) const {
    const size_t first = corner.find('/') + 1;
    int index = 0;
    if (first == 0 || !spells(corner.substr(first, corner.find('/', first) - first), index)) return -1;
    return index < 0 ? static_cast<int>(uvs_.size()) + index : index - 1;
  }

  void check_face(const std::vector<std::string_view>& words) {
    if (words.size() < 4 || words.size() > kMostCorners + 1)
      fail(fmt::format("a face needs from 3 to {} corners", kMostCorners));
    clean_ += 'f';
    uv_indices_.emplace_back();
    for (size_t k = 1; k < words.size(); ++k) {
      int index = 0;
      if (!spells(words[k].substr(0, words[k].find('/')), index) || index == 0 || index < -vertices_) {
        fail(fmt::format("\"{}\" names no vertex; they count from 1, or back from -1", excerpt(words[k])));
      }
      uv_indices_.back().push_back(uv_index(words[k]));
      if (index > highest_index_) line_of_highest_ = line_;
      highest_index_ = max(highest_index_, index);
      fmt::format_to(std::back_inserter(clean_), " {}", index > 0 ? index : vertices_ + 1 + index);
    }
    clean_ += '\n';
  }

  const std::string& source_;
  std::string clean_;
  std::vector<Uv> uvs_;
  std::vector<std::vector<int>> uv_indices_;  ///< For each face.
  int line_ = 0;
  int vertices_ = 0;
  int highest_index_ = 0;
  int line_of_highest_ = 0;
};

struct Polygons {
  Mesh mesh;
  std::vector<std::vector<int>> faces;
};

}  // namespace

Mesh parse_obj(std::string_view text, const std::string& source) {
  tinyobj::callback_t callbacks;
  callbacks.vertex_cb = [](void* to, double x, double y, double z, double /*weight*/) {
    static_cast<Polygons*>(to)->mesh.vertices.push_back({x, y, z});
  };
  callbacks.index_cb = [](void* to, tinyobj::index_t* corners, int count) {
    std::vector<int>& face = static_cast<Polygons*>(to)->faces.emplace_back();
    for (int k = 0; k < count; ++k) face.push_back(corners[k].vertex_index - 1);
  };
  Polygons read;
  Proofreader proofreader(source);
  std::istringstream stream(proofreader.proofread(text));
  std::string error;
  if (!tinyobj::LoadObjWithCallback(stream, callbacks, &read, nullptr, nullptr, &error))
    throw InputError("{}: {}", source, error);
  for (size_t k = 0; k < read.faces.size(); ++k) add_polygon(read.mesh, read.faces[k], proofreader.uvs_of(k));
  return with_area(std::move(read.mesh), source);
}

std::string format_obj(std::span<const Vec3f> vertices, std::span<const Triangle> triangles) {
  return format_obj(vertices, triangles, {});
}

std::string format_obj(std::span<const Vec3f> vertices, std::span<const Triangle> triangles,
                       std::span<const std::array<Uv, 3>> uvs) {
  std::string text;
  const auto out = std::back_inserter(text);
  for (const Vec3f& v : vertices) fmt::format_to(out, "v {} {} {}\n", v.x, v.y, v.z);
  std::map<Uv, size_t> numbers;
  for (const auto& corners : uvs) {
    for (const Uv& uv : corners) {
      if (numbers.try_emplace(uv, numbers.size() + 1).second) fmt::format_to(out, "vt {} {}\n", uv[0], uv[1]);
    }
  }
  for (size_t t = 0; t < triangles.size(); ++t) {
    text += 'f';
    for (int k = 0; k < 3; ++k) {
      fmt::format_to(out, " {}", triangles[t][k] + 1);
      if (!uvs.empty()) fmt::format_to(out, "/{}", numbers[uvs[t][k]]);
    }
    text += '\n';
  }
  return text;
}

}  // namespace sinew
