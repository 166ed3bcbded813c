#include "io/obj.h"

#include <fmt/format.h>
#include <tiny_obj_loader.h>

#include <sstream>

#include "base/error.h"
#include "base/text.h"
#include "geometry/polygon.h"

namespace sinew {
namespace {

/// tinyobjloader reads a misspelt number as zero, passes over a line it does not know, and cannot
/// continue one. So it is given only the vertices and faces, each checked and on one line.
class Proofreader {
 public:
  explicit Proofreader(const std::string& source) : source_(source) {}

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

  void check_face(const std::vector<std::string_view>& words) {
    constexpr size_t kMostCorners = 10'000;
    if (words.size() < 4 || words.size() > kMostCorners + 1)
      fail(fmt::format("a face needs from 3 to {} corners", kMostCorners));
    clean_ += 'f';
    for (size_t k = 1; k < words.size(); ++k) {
      int index = 0;
      if (!spells(words[k].substr(0, words[k].find('/')), index) || index == 0 || index < -vertices_) {
        fail(fmt::format("\"{}\" names no vertex; they count from 1, or back from -1", excerpt(words[k])));
      }
      if (index > highest_index_) line_of_highest_ = line_;
      highest_index_ = max(highest_index_, index);
      fmt::format_to(std::back_inserter(clean_), " {}", index > 0 ? index : vertices_ + 1 + index);
    }
    clean_ += '\n';
  }

  const std::string& source_;
  std::string clean_;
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
  std::istringstream stream(Proofreader(source).proofread(text));
  std::string error;
  if (!tinyobj::LoadObjWithCallback(stream, callbacks, &read, nullptr, nullptr, &error))
    throw InputError("{}: {}", source, error);
  for (std::vector<int>& face : read.faces) add_polygon(read.mesh, std::move(face));
  if (read.mesh.area() == 0)
    throw InputError("{}: {}", source, read.faces.empty() ? "the file has no faces" : "no face has any area");
  return std::move(read.mesh);
}

std::string format_obj(std::span<const Vec3f> vertices, std::span<const Triangle> triangles) {
  std::string text;
  for (const Vec3f& v : vertices) fmt::format_to(std::back_inserter(text), "v {} {} {}\n", v.x, v.y, v.z);
  for (const auto& [a, b, c] : triangles)
    fmt::format_to(std::back_inserter(text), "f {} {} {}\n", a + 1, b + 1, c + 1);
  return text;
}

}  // namespace sinew
