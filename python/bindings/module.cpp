// sinew._core, which the classes in python/sinew/ wrap. _core.pyi lists what it has.
#include <nanobind/nanobind.h>
#include <nanobind/stl/array.h>
#include <nanobind/stl/filesystem.h>
#include <nanobind/stl/optional.h>
#include <nanobind/stl/pair.h>
#include <nanobind/stl/string.h>
#include <nanobind/stl/tuple.h>
#include <nanobind/stl/vector.h>

#include <fmt/ranges.h>

#include "arrays.h"
#include "engine.h"
#include "without_gil.h"

namespace sinew {
namespace {

namespace nb = nanobind;
using Triple = std::array<double, 3>;
using Texts = std::vector<std::string>;

Triple triple(const Vec3d& vector) { return {vector.x, vector.y, vector.z}; }
Vec3d vector_of(const Triple& numbers) { return {numbers[0], numbers[1], numbers[2]}; }

/// A file or a message may have bytes that are not UTF-8.
nb::str text_of(const std::string& bytes) {
  return nb::steal<nb::str>(PyUnicode_DecodeUTF8(bytes.data(), std::ssize(bytes), "replace"));
}

nb::list texts_of(const Texts& all) {
  nb::list list;
  for (const std::string& bytes : all) list.append(text_of(bytes));
  return list;
}

/// Works on an engine while other Python threads run. The work must not touch Python.
template <class Work>
auto with(Engine& engine, Work work) {
  const WithoutGil released;
  const std::lock_guard lock(engine.mutex);
  return work();
}

template <class Enum, class Names>
Enum choose(const char* argument, const std::string& name, const Names& names) {
  const auto found = std::ranges::find(names, name);
  if (found == names.end())
    throw InputError("{} must be one of {}, and not \"{}\"", argument, fmt::join(names, ", "), name);
  return static_cast<Enum>(found - names.begin());
}

Photographer::Shot shot_of(const Engine& engine, const nb::dict& picture) {
  const auto text = [&](const char* key) { return nb::cast<std::string>(picture[key]); };
  Photographer::Shot shot{{choose<Style>("show", text("show"), kStyleNames),
                           choose<Quantity>("color", text("color"), kQuantityNames)},
                          engine.first_view,
                          choose<Quality>("quality", text("quality"), kQualityNames),
                          nb::cast<std::pair<int, int>>(picture["size"])};
  if (min(shot.size.first, shot.size.second) < 16 || max(shot.size.first, shot.size.second) > 16384)
    throw InputError("a picture must have from 16 to 16384 pixels each way");
  if (const auto view = nb::cast<std::optional<std::pair<Triple, Triple>>>(picture["camera"]))
    shot.camera = Camera::at({vector_of(view->first), vector_of(view->second)});
  if (!(shot.camera.distance > 0)) throw InputError("the camera's position and target must differ");
  return shot;
}

nb::dict to_python(const Checkpoint& checkpoint) {
  nb::dict records;
  for (const auto& [name, bytes] : checkpoint) records[text_of(name)] = nb::bytes(bytes.data(), bytes.size());
  return records;
}

Checkpoint checkpoint_of(const nb::dict& records) {
  Checkpoint checkpoint;
  for (const auto& [name, value] : records) {
    const auto bytes = nb::cast<nb::bytes>(value);
    checkpoint[nb::cast<std::string>(name)].assign(bytes.c_str(), bytes.size());
  }
  return checkpoint;
}

nb::dict to_python(const FrameStats& stats) {
  nb::dict row;
  row["frame"] = stats.frame;
  row["time"] = stats.time;
  row["particles"] = stats.particles;
  row["steps"] = stats.solver.steps;
  row["sweeps"] = stats.solver.sweeps;
  row["residual"] = stats.solver.residual;
  row["converged"] = stats.solver.converged;
  row["jammed"] = stats.solver.is_jammed;
  row["trapped"] = stats.solver.trapped;
  row["skimped_impact"] = stats.solver.has_skimped_impact;
  row["skimped_crack"] = stats.solver.has_skimped_crack;
  row["tangled"] = stats.is_tangled;
  row["kinetic"] = stats.totals.kinetic;
  row["elastic"] = stats.totals.elastic;
  row["contacts"] = static_cast<long>(stats.totals.contacts);
  row["broken_bonds"] = stats.broken_bonds;
  row["pieces"] = stats.pieces;
  row["crack_area"] = stats.cracks.area;
  row["crack_energy"] = stats.cracks.energy;
  row["step_seconds"] = stats.step_seconds;
  return row;
}

/// nanobind's own translation would fail on a message that is not UTF-8.
template <class Error>
void define_error(nb::module_& module, const char* name, PyObject* base, const char* help) {
  PyObject* type = PyErr_NewExceptionWithDoc(fmt::format("sinew.{}", name).c_str(), help, base, nullptr);
  module.attr(name) = nb::handle(type);
  nb::register_exception_translator(
      [](const std::exception_ptr& thrown, void* own_type) {
        try {
          std::rethrow_exception(thrown);
        } catch (const Error& error) {
          PyErr_SetObject(static_cast<PyObject*>(own_type), text_of(error.what()).ptr());
        }
      },
      type);
}

void define_time(nb::class_<Engine>& type) {
  type.def("step", [](Engine& e) { with(e, [&] { e.step(); }); })
      .def("reset", [](Engine& e) { with(e, [&] { e.jumping().reset(); }); })
      .def("stats", [](Engine& e) { return to_python(with(e, [&] { return e.simulation.stats(); })); })
      .def("checkpoint",
           [](Engine& e) { return to_python(with(e, [&] { return e.simulation.checkpoint(); })); })
      .def("restore", [](Engine& e, const nb::dict& records) {
        with(e, [&, saved = checkpoint_of(records)] { e.jumping().restore(saved); });
      });
}

void define_description(nb::class_<Engine>& type) {
  const auto scene = [](Engine& e) -> const Scene& { return e.simulation.scene(); };
  type.def("fps", [=](Engine& e) { return scene(e).fps; })
      .def("frames", [=](Engine& e) { return scene(e).frames; })
      .def("target", [](Engine& e) { return std::string(name_of(e.device.target())); })
      .def("warnings", [](Engine& e) { return texts_of(with(e, [&] { return e.simulation.warnings(); })); })
      .def("bodies",
           [](Engine& e) {
             nb::list bodies;
             for (const Body& body : e.first_bodies)
               bodies.append(
                   nb::make_tuple(text_of(body.name), body.is_cloth(), body.spacing, body.pins.size()));
             return bodies;
           })
      .def("colliders",
           [=](Engine& e) {
             nb::list colliders;
             for (const ColliderDescription& collider : scene(e).colliders)
               colliders.append(nb::make_tuple(text_of(collider.name), triple(collider.pose.position)));
             return colliders;
           })
      .def("pin", [](Engine& e, int b, int number) {
        const Body& body = e.first_bodies.at(b);
        const Pin& pin = body.pins.at(number);
        const std::vector<int> held = body.particles_in(pin.box, pin.stencil);
        const std::vector<Vec3d> starts = body.start_positions();
        Vec3d centre{};
        for (const int i : held) centre += starts[i] / static_cast<double>(held.size());
        return std::tuple(held, triple(pin.pivot.value_or(centre)), pin.until);
      });
}

/// `read` takes a body as it is now, and its part of a snapshot with these contents.
template <class Read>
void define_array(nb::class_<Engine>& type, const char* name, SnapshotContents contents, Read read) {
  type.def(name, [=](Engine& e, int b) {
    return with(e,
                [&] {
                  const BodySnapshot& now = e.snapshot(contents).bodies.at(b);
                  return read(e.simulation.bodies()[b], now);
                })
        .to_numpy();
  });
}

void define_arrays(nb::class_<Engine>& type) {
  using Now = const BodySnapshot&;
  const auto column = [](const std::vector<float>& values) { return Table<float>{values, {values.size()}}; };
  define_array(type, "positions", {.positions = true},
               [](const Body&, Now now) { return rows_of<double>(now.positions); });
  define_array(type, "velocities", {.velocities = true},
               [](const Body&, Now now) { return rows_of<double>(now.velocities); });
  define_array(type, "vertices", {.surface = true},
               [](const Body&, Now now) { return rows_of<float>(now.surface); });
  define_array(type, "triangles", {.surface = true},
               [](const Body& body, Now now) { return rows_of<int>(now.triangles(body)); });
  define_array(type, "plastic_strains", {.plastic_strains = true},
               [=](const Body&, Now now) { return column(now.plastic_strains); });
  define_array(type, "damages", {.damages = true}, [=](const Body&, Now now) { return column(now.damages); });
  define_array(type, "stresses", {.stresses = true}, [](const Body&, Now now) {
    Table<float> table{{}, {now.stresses.size(), 3, 3}};
    for (const auto& [own, off] : now.stresses)
      table.numbers.insert(table.numbers.end(),
                           {own.x, off.z, off.y, off.z, own.y, off.x, off.y, off.x, own.z});
    return table;
  });
  define_array(type, "rest_positions", {}, [](const Body& body, Now) {
    std::vector<Vec3d> positions(body.count());
    for (int i = 0; i < body.count(); ++i) positions[i] = body.rest_position(i);
    return rows_of<double>(positions);
  });
  define_array(type, "masses", {}, [](const Body& body, Now) {
    Table<double> table{{}, {body.cloud.particles.size()}};
    for (int i = 0; i < body.count(); ++i) table.numbers.push_back(body.mass(i));
    return table;
  });
}

void define_changes(nb::class_<Engine>& type) {
  type.def("set_positions",
           [](Engine& e, int b, const Rows<double>& rows) {
             with(e, [&, values = items_of<Vec3d>(rows)] { e.changing().set_positions(b, values); });
           })
      .def("set_velocities",
           [](Engine& e, int b, const Rows<double>& rows) {
             with(e, [&, values = items_of<Vec3d>(rows)] { e.changing().set_velocities(b, values); });
           })
      .def("material",
           [](Engine& e, int b, int region) {
             return with(e, [&] { return material_json(e.simulation.bodies()[b], region); });
           })
      .def("set_material",
           [](Engine& e, int b, int region, const std::string& changes) {
             Texts warnings;
             with(e, [&] {
               e.changing().set_material(
                   b, changed_material(e.simulation.bodies()[b], region, changes, warnings), region);
             });
             return texts_of(warnings);
           })
      .def("gravity", [](Engine& e) { return with(e, [&] { return triple(e.simulation.scene().gravity); }); })
      .def("set_gravity",
           [](Engine& e, const Triple& gravity) {
             with(e, [&] { e.simulation.set_gravity(vector_of(gravity)); });
           })
      .def("cut", [](Engine& e, const Rows<double>& vertices, const Rows<int>& triangles) {
        with(e, [&, blade = Mesh{items_of<Vec3d>(vertices), items_of<Triangle>(triangles)}] {
          e.changing().cut(blade);
        });
      });
}

/// A handle is a body and one of its pins, or −1 and a collider.
void define_handles(nb::class_<Engine>& type) {
  type.def("move",
           [](Engine& e, int b, int number, double time, const Triple& translate, const Triple& rotate) {
             const Key goal{time, vector_of(translate), vector_of(rotate)};
             with(e, [&] {
               b < 0 ? e.simulation.move_collider(number, goal) : e.simulation.move_pin(b, number, goal);
             });
           })
      .def("offset",
           [](Engine& e, int b, int number) {
             const Key key = with(e, [&] {
               return b < 0 ? e.simulation.collider_offset(number) : e.simulation.pin_offset(b, number);
             });
             return std::pair(triple(key.translate), triple(key.rotate));
           })
      .def("force", [](Engine& e, int reaction) {
        return with(e, [&] { return triple(e.simulation.stats().reactions.at(reaction).force); });
      });
}

void define_outputs(nb::class_<Engine>& type) {
  type.def("render",
           [](Engine& e, const nb::dict& picture) {
             Image image = with(e, [&, shot = shot_of(e, picture)] { return e.draw(shot); });
             return Table<uint8_t>{std::move(image.rgb),
                                   {static_cast<size_t>(image.height), static_cast<size_t>(image.width), 3}}
                 .to_numpy();
           })
      .def("start_recording",
           [](Engine& e, const std::filesystem::path& folder, const Texts& formats, const nb::dict& picture,
              bool overwrite) {
             Exports exports;
             const std::array flags{&exports.csv, &exports.obj, &exports.png, &exports.vtu,
                                    &exports.ply, &exports.usd, &exports.mp4};
             for (const std::string& format : formats)
               *flags[choose<size_t>("a format", format,
                                     std::array{"csv", "obj", "png", "vtu", "ply", "usd", "mp4"})] = true;
             with(e,
                  [&, shot = shot_of(e, picture)] { e.start_recording(folder, exports, shot, overwrite); });
           })
      .def("stop_recording", [](Engine& e) { with(e, [&] { e.stop_recording(); }); });
}

void define_functions(nb::module_& module) {
  module.def("gallery", [] { return texts_of(gallery_names()); })
      .def("read_checkpoint",
           [](const std::filesystem::path& path) { return to_python(read_checkpoint(path)); })
      .def("write_checkpoint",
           [](const std::filesystem::path& path, const nb::dict& records) {
             write_checkpoint(path, checkpoint_of(records));
           })
      .def("fit", [](const std::filesystem::path& table) {
        TensileTest test = read_tensile_test(table);
        const MaterialFit fit = fit_material(test);
        if (!fit.warning().empty()) test.warnings.push_back(fit.warning());
        return nb::make_tuple(fit.json(), fit.mean_error, fit.worst_error, texts_of(test.notes),
                              texts_of(test.warnings));
      });
}

void make_engine(Engine* place, const std::filesystem::path& path, const std::string& text,
                 const Texts& overrides, const std::string& backend, int threads) {
  const auto chosen = choose<Backend>("backend", backend, std::array{"auto", "cuda", "cpu", "scalar"});
  if (threads < 0 || threads > 4096)
    throw InputError("threads must be from 1 to 4096, or 0 for one on each core");
  const WithoutGil released;
  new (place)
      Engine(text.empty() ? load_scene(path, overrides) : scene_from_text(text, "the scene", overrides),
             chosen, threads);
}

}  // namespace
}  // namespace sinew

NB_MODULE(_core, module) {
  using namespace sinew;
  nanobind::set_leak_warnings(false);  // A daemon thread may hold a simulation to the end.
  WithoutGil::wait_at_exit();
  module.attr("version") = SINEW_VERSION;
  define_error<InputError>(module, "InputError", PyExc_ValueError,
                           "A mistake in a file or an argument. The message names the place and the cause.");
  define_error<StepFailure>(
      module, "StepFailure", PyExc_RuntimeError,
      "The simulation cannot go on, however short its steps. It is left in the last good state.");
  define_functions(module);
  nanobind::class_<Engine> engine(module, "Engine");
  engine.def("__init__", make_engine);
  for (const auto define :
       {define_time, define_description, define_arrays, define_changes, define_handles, define_outputs})
    define(engine);
}
