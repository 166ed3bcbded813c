#include "viewer/panels/object_panel.h"

#include "scene/parse_parts.h"
#include "surface/display.h"
#include "viewer/tools/picking.h"

namespace sinew {
namespace {

constexpr Dial waiting(Dial dial) {
  dial.waits = true;
  return dial;
}

constexpr Dial endless(double span) { return {0, span, false, false, true}; }

void heading(const char* title) {
  ImGui::Spacing();
  ImGui::TextDisabled("%s", title);
}

void offer_place(Workspace& space, const JsonNode& node, Form& form) {
  const Object object = space.selected;
  const Scene& scene = space.editor.scene();
  const Pose& pose = object.pose(scene);
  const auto place = [&](const Placement& placement) { form.add(placing(space.editor, object, placement)); };
  Vec3d position = pose.position, degrees = degrees_of(pose.rotation);
  if (edit_vector("Start (m)", position, endless(space.viewport.camera.distance / 3)))
    place({.move = position - pose.position});
  explain("Where it starts. Its pins, regions and forces go with it.");
  if (edit_vector("Turn (°)", degrees, endless(180)))
    place({.pivot = pose.position, .turn = rotation_from_degrees(degrees) * transposed(pose.rotation)});
  explain("About x, then y, then z.");
  if (object.shape(scene).kind == Shape::Kind::plane) return;

  const Vec3d old = parse_scale(node);
  constexpr Dial kScale{0.1, 10, true, false, true};
  Vec3d scale = old;
  if (can_stretch(scene, object)) {
    if (edit_vector("Scale", scale, kScale))
      place({.pivot = pose.position, .scale = {scale.x / old.x, scale.y / old.y, scale.z / old.z}});
  } else if (edit_number("Scale", scale.x, kScale)) {
    place({.pivot = pose.position, .scale = Vec3d::all(scale.x / old.x)});
  }
}

bool offer_look(const Shape& shape, const Vec3d& color, const Finish& finish, bool is_cloth, Form& form) {
  std::array rgb{static_cast<float>(color.x), static_cast<float>(color.y), static_cast<float>(color.z)};
  if (ImGui::ColorEdit3("Colour", rgb.data(), ImGuiColorEditFlags_NoInputs | ImGuiColorEditFlags_NoOptions))
    form.set("colour", "color", fmt::format("[{:.3f}, {:.3f}, {:.3f}]", rgb[0], rgb[1], rgb[2]), {"texture"});
  if (shape.kind == Shape::Kind::plane) return false;
  bool asks_for_texture = false;
  if (shape.kind == Shape::Kind::sheet || !shape.mesh.uvs.empty()) {
    ImGui::SameLine();
    asks_for_texture = ImGui::Button("Texture…");
  }
  if (!finish.shows_file && shape.mesh.appearances.size() + shape.mesh.colors.size() > 0) {
    ImGui::SameLine();
    if (ImGui::Button("As in its file")) form.set("colour", "color", "null", {"texture"});
  }
  const std::vector<Appearance> looks = appearances_of(shape.mesh, color, finish, is_cloth);
  const Appearance& look = looks[looks.size() - 2];
  form.number("Roughness", "roughness", look.roughness, {0, 1},
              "Of the look alone: 0 is a mirror, and 1 is matt.");
  form.number("Metallic", "metallic", look.metallic, {0, 1},
              "A metal has no colour but that of its reflections.");
  return asks_for_texture;
}

void offer_body(Workspace& space, const BodyDescription& body, Form& form) {
  constexpr std::array kTypes{"solid", "cloth"};
  constexpr std::array kSamplings{"voxel", "poisson", "tetgen"};
  form.vector("Velocity (m/s)", "velocity", body.velocity, endless(4), "At the start.");
  form.vector("Spin (°/s)", "spin", body.spin, endless(720), "At the start, about its centre of mass.");
  heading("Particles");
  int type = body.is_cloth() ? 1 : 0;
  if (body.shape.kind != Shape::Kind::sheet && ImGui::Combo("Type", &type, kTypes.data(), kTypes.size()) &&
      body.is_cloth() != (type == 1))
    form.set("type", "type", json_quoted(kTypes[type]),
             {"material", "thickness", "horizon", "sampling", "regions", "sew", "pressure"});
  if (body.shape.kind != Shape::Kind::sheet)
    explain("A new type starts with its default material, and with no regions, seams or gas.");
  double count = body.particles.value_or(0);
  if (!body.particles && !space.editor.is_loading())
    count = space.session().bodies()[space.selected.first_copy(space.editor.scene())].count();
  if (edit_number("Resolution", count, waiting({100, 1e5, true})))
    form.set("resolution", "particles", fmt::format("{:.0f}", count), {"spacing"});
  explain("About how many particles it has. The cloth of a mesh can only be made finer.");
  if (body.is_solid()) {
    const Sampling sampling =
        body.sampling.value_or(body.shape.mesh.tets.empty() ? Sampling::voxel : Sampling::tetgen);
    form.choice("Sampling", "sampling", static_cast<int>(sampling), kSamplings,
                "A lattice, scattered points, or the corners of tetrahedra.");
  }
  if (body.is_solid() && body.shape.kind == Shape::Kind::mesh)
    form.number("Weld", "weld", body.weld, waiting({0, 1}),
                "Parts that are nearer than this many spacings are bonded into one.");
  form.flag("Touches itself", "self_contact", body.self_contact,
            "Without it, the body may pass through itself.");
}

void offer_collider(Workspace& space, const ColliderDescription& collider, const JsonNode& node, Form& form) {
  const auto given = node.find("animation");
  if (!given && !collider.animation && collider.shape.kind != Shape::Kind::plane)
    form.flag("Cuts", "cuts", collider.cuts, "Makes it a blade. A sheet or a thin box makes the best one.");
  // Switching an animation off would lose its settings, so one that has settings gets no checkbox, and is
  // stopped by a speed of zero.
  if (given ? given->is_boolean() : collider.animation.has_value())
    form.flag("Plays", "animation", collider.animation.has_value(),
              "Plays the clip of its glTF file, or its sequence of meshes.");
  if (!collider.animation) return;
  const auto part = [&](const char* key) {
    return given && !given->is_boolean() ? given->find(key) : std::nullopt;
  };
  const auto set = [&](const char* key, const std::string& json) {
    Edit edit{"the change of animation"};
    if (given && given->is_boolean()) edit.set(space.selected.key() + ".animation", "{}");
    edit.set(fmt::format("{}.animation.{}", space.selected.key(), key), json);
    form.add(edit);
  };
  for (const auto& [label, key, otherwise] :
       {std::tuple("Clip", "clip", 0.0), {"Speed", "speed", 1.0}, {"Begins at (s)", "start", 0.0}}) {
    if (part(key) && part(key)->is_text()) {
      std::string name = part(key)->text();
      if (edit_text(label, name)) set(key, json_quoted(name));
      continue;
    }
    double value = part(key) ? part(key)->number() : otherwise;
    if (edit_number(label, value, waiting({0, 4})))
      set(key, fmt::format("{}", key == std::string_view("clip") ? std::round(value) : value));
  }
  bool loops = part("loop") && part("loop")->boolean();
  if (ImGui::Checkbox("Loops", &loops)) set("loop", loops ? "true" : "false");
}

void offer_pin(const Scene& scene, const Pin& pin, size_t k, Form& form) {
  const std::string key = fmt::format("pins.{}", k);
  const char* still = pin.motion.keys.empty() ? "stays" : "has keys";
  ImGui::PushID(key.c_str());
  if (ImGui::BeginCombo(fmt::format("pin{}", k).c_str(),
                        pin.follow ? ("follows " + scene.colliders[*pin.follow].name).c_str() : still)) {
    if (text_row(-1, still, !pin.follow)) form.set("a pin", key + ".follow", "null");
    for (int c = 0; c < std::ssize(scene.colliders); ++c) {
      if (text_row(c, "follows " + scene.colliders[c].name, pin.follow == c))
        form.set("a pin", key + ".follow", json_quoted(scene.colliders[c].name),
                 {(key + ".keys").c_str(), (key + ".pivot").c_str()});
    }
    ImGui::EndCombo();
  }
  ImGui::SameLine();
  if (ImGui::Button("Remove")) form.set("a pin", key, "null");
  ImGui::PopID();
}

void offer_attachments(Workspace& space, int b, Form& form) {
  const Scene& scene = space.editor.scene();
  for (int k = 0; k < std::ssize(scene.attachments); ++k) {
    const Attachment& attachment = scene.attachments[k];
    if (attachment.first != b && attachment.second != b) continue;
    ImGui::PushID(k);
    if (ImGui::Button("Detach")) form.add({"detaching", {fmt::format("attachments.{}=null", k)}});
    ImGui::PopID();
    ImGui::SameLine();
    ImGui::Text("from %s", scene.bodies[attachment.first + attachment.second - b].name.c_str());
  }
  if (space.editor.is_loading() || !ImGui::BeginCombo("Attach to", "Choose…")) return;
  const std::span<const Body> bodies = space.session().bodies();
  for (int other = 0; other < std::ssize(bodies); ++other) {
    if (other != b && text_row(other, bodies[other].name, false))
      form.add(attaching(scene, bodies[b], bodies[other]));
  }
  ImGui::EndCombo();
}

}  // namespace

bool offer_object(Workspace& space, Form& form) {
  const Object object = space.selected;
  const Scene& scene = space.editor.scene();
  const JsonNode node = object.node(space.editor.file());
  const BodyDescription* body = object.is_body() ? &scene.bodies[object.first_copy(scene)] : nullptr;
  const ColliderDescription* collider = body ? nullptr : &scene.colliders[object.index];
  std::string name = node.find("name") ? node["name"].text() : body ? body->name : collider->name;
  if (edit_text("Name", name)) form.add(renaming(space.editor, object, name));
  const bool asks_for_texture =
      body ? offer_look(body->shape, body->color, body->finish, body->is_cloth(), form)
           : offer_look(collider->shape, collider->color, collider->finish, false, form);
  form.number("Friction", "friction", body ? body->friction : collider->friction, {0, 1.5},
              "A contact uses the geometric mean of its two sides.");
  heading("These start the scene again");
  offer_place(space, node, form);
  body ? offer_body(space, *body, form) : offer_collider(space, *collider, node, form);
  ImGui::Spacing();
  if (ImGui::Button("Remove")) form.add(removing(space.editor, object));
  return asks_for_texture;
}

void offer_rigging(Workspace& space, Form& form) {
  const Scene& scene = space.editor.scene();
  const int b = space.selected.first_copy(scene);
  const BodyDescription& body = scene.bodies[b];
  heading(body.pins.empty() ? "No pins. The Pin tool paints them." : "Pins");
  for (size_t k = 0; k < body.pins.size(); ++k) offer_pin(scene, body.pins[k], k, form);
  heading("Attachments");
  offer_attachments(space, b, form);
  if (!body.is_cloth() || body.shape.kind == Shape::Kind::sheet) return;
  heading("Seams and gas");
  if (!body.shape.mesh.lines.empty())
    form.flag("Sewn", "sew", body.sewing.has_value(), "Draws the lines of its OBJ file shut.");
  const std::vector<Pressure::Key>& keys = body.pressure.keys;
  form.number("Pressure (Pa)",
              keys.size() > 1 || (keys.size() == 1 && keys[0].time > 0)
                  ? fmt::format("pressure.{}.pressure", keys.size() - 1).c_str()
                  : "pressure",
              keys.empty() ? 0 : keys.back().pascals, waiting({0, 1e4, true}),
              "Inflates a closed cloth. If it has keys, this is the last.");
}

void offer_world(const Scene& scene, Form& form) {
  form.vector("Gravity (m/s²)", "gravity", scene.gravity, {0, 20, false, false}, "Y is up.");
  bool has_air = scene.air.has_value();
  if (ImGui::Checkbox("Air", &has_air)) form.set("air", "air", has_air ? "{}" : "null");
  explain("It drags on cloth only.");
  const Air air = scene.air.value_or(Air{});
  form.vector("Wind (m/s)", "air.wind", air.wind, {0, 10, false, false}, "It blows on cloth only.");
  form.number("Gusts", "air.gusts", air.gusts, {0, 1}, "Their speed, as a part of the wind's.");
  form.number("Gust size (m)", "air.gust_size", air.gust_size, {0.05, 10, true},
              "Small gusts make ripples, and large ones swing.");
  form.choice("Solver", "solver.method", static_cast<int>(scene.solver.method), kMethodNames,
              "sissm suits most scenes. The others are there to compare.");
  double frames = scene.frames;
  if (edit_number("Frames", frames, {10, 1e4, true}))
    form.set("frames", "frames", fmt::format("{:.0f}", frames));
  explain("The last frame of `sinew run`. The viewer plays on.");
  heading("These start the scene again");
  form.number("Frames a second", "fps", scene.fps, waiting({10, 1e4, true}),
              "More than the screen shows gives slow motion.");
  form.flag("Bodies at rest sleep", "solver.sleep", scene.solver.sleep,
            "They take no steps until something disturbs them.");
}

}  // namespace sinew
