#include "viewer/panels/add_menu.h"

#include "sinew/load.h"
#include "viewer/tools/picking.h"

namespace sinew {
namespace {

double size_for_new(const Workspace& space) { return 0.35 * Camera::kSlope * space.viewport.camera.distance; }

/// The position for the base of a new object of this width: the camera's target, raised above any object that
/// is in the way.
Vec3d free_place(Workspace& space, double width) {
  const Scene& scene = space.session().scene();
  Vec3d place = space.viewport.camera.target;
  const Vec3d reach{0.6 * width, 1e9, 0.6 * width};
  for (const Object::Kind kind : {Object::Kind::body, Object::Kind::collider}) {
    for (Object object{kind, 0}; object.is_in(scene); ++object.index) {
      const Bounds<double> box = bounds_of(object, scene, *space.start);
      if (box.overlaps({place - reach, place + reach}) || box.size() == Vec3d{})
        place.y = max(place.y, box.high.y + 0.1 * size_for_new(space));
    }
  }
  return place;
}

void add(Workspace& space, Object::Kind kind, const std::string& stem, const std::string& members) {
  const Scene& scene = space.editor.scene();
  const Object added = Object::next(scene, kind);
  if (space.editor.apply(adding(scene, kind, stem, members))) space.select(added);
}

}  // namespace

void offer_additions(Workspace& space) {
  using enum Object::Kind;
  const double size = size_for_new(space);
  const auto offer = [&](const char* label, Object::Kind kind, const char* stem, const std::string& shape,
                         double width, double height) {
    if (!ImGui::MenuItem(label)) return;
    add(space, kind, stem,
        fmt::format(R"("shape": {}, "position": {}{})", shape,
                    json_vector(free_place(space, width) + Vec3d{0, height / 2, 0}),
                    kind == body ? R"(, "particles": 1500)" : ""));
  };
  const std::string ball = fmt::format(R"({{"sphere": {:.2g}}})", size / 2);
  const std::string box = fmt::format(R"({{"box": [{0:.2g}, {0:.2g}, {0:.2g}]}})", size);
  offer("Soft ball", body, "ball", ball, size, size);
  offer("Soft box", body, "box", box, size, size);
  offer("Cloth", body, "cloth", fmt::format(R"({{"sheet": [{0:.2g}, {0:.2g}]}})", 3 * size), 3 * size, 0);
  ImGui::Separator();
  offer("Hard ball", collider, "ball", ball, size, size);
  offer("Hard box", collider, "box", box, size, size);
  if (ImGui::MenuItem("Floor")) {
    const double lowest = bounds_of(space.session().scene(), *space.start).low.y;
    add(space, collider, "floor",
        fmt::format(R"("shape": {{"plane": [0, 1, 0]}}, "position": {})",
                    json_vector({0, lowest - 0.2 * size, 0})));
  }
}

void add_mesh(Workspace& space, const std::filesystem::path& path, std::optional<MeshUse> use) {
  const Mesh mesh = load_mesh(path);
  const MeshUse chosen = use ? *use : likely_use(mesh, {});
  const double size = (chosen == MeshUse::solid ? 1.5 : 2.5) * size_for_new(space);
  const char* more = chosen == MeshUse::collider ? (mesh.clips.empty() ? "" : R"(, "animation": true)")
                     : chosen == MeshUse::cloth  ? R"(, "type": "cloth", "particles": 1500)"
                     : mesh.tets.empty()         ? R"(, "particles": 3000)"
                                                 : "";
  add(space, chosen == MeshUse::collider ? Object::Kind::collider : Object::Kind::body, name_after(path),
      fmt::format(R"("shape": {{"mesh": {}}}, "fit": {:.2g}, "position": {}{})",
                  json_quoted(std::filesystem::absolute(path)), size, json_vector(free_place(space, size)),
                  more));
}

}  // namespace sinew
