#include "sinew/scene.h"

#include "geometry/primitives.h"

namespace sinew {

Mesh Shape::triangles(double edge) const {
  const auto cells = [&](double span) { return static_cast<int>(std::lround(clamp(span / edge, 1, 200))); };
  switch (kind) {
    case Kind::box:
      return box_mesh(size, {cells(size.x), cells(size.y), cells(size.z)});
    case Kind::sphere:
      return sphere_mesh(size.x / 2, max(24, cells(size.x)));
    case Kind::sheet:
      return with_sheet_uvs(sheet_mesh(size.x, size.z, cells(size.x), cells(size.z)));
    default:
      return mesh;
  }
}

}  // namespace sinew
