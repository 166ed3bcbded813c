#pragma once

#include <unordered_map>

#include "base/record_reader.h"
#include "sinew/geometry.h"

namespace sinew {

/// Gathers the numbered nodes and the tetrahedra of a file, and checks them as they come.
class TetBuilder {
 public:
  void read_node(RecordReader& reader, size_t number) {
    if (!index_.try_emplace(number, nodes_.size()).second)
      reader.fail(fmt::format("node {} is given twice", number));
    Vec3d& node = nodes_.emplace_back();
    for (int k = 0; k < 3; ++k) {
      node[k] = reader.number<double>();
      if (!(abs(node[k]) < 1e15)) reader.fail("a coordinate must be finite, and below 1e15 in size");
    }
  }

  /// If an element has more than four nodes, its corners must come first.
  template <class Number>
  void read_tet(RecordReader& reader) {
    for (int& corner : tets_.emplace_back()) {
      const auto number = reader.number<Number>();
      const auto found = index_.find(number);
      if (found == index_.end()) reader.fail(fmt::format("there is no node {}", number));
      corner = found->second;
    }
  }

  Mesh finish(const std::string& source) {
    if (tets_.empty()) throw InputError("{}: the file has no tetrahedra", source);
    Mesh mesh = Mesh::of_tets(nodes_, std::move(tets_));
    if (!(mesh.volume() > 0)) throw InputError("{}: the tetrahedra have no volume", source);
    return mesh;
  }

 private:
  std::unordered_map<size_t, int> index_;
  std::vector<Vec3d> nodes_;
  std::vector<Tet> tets_;
};

}  // namespace sinew
