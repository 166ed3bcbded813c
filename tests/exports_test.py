"""Reads what Sinew writes with other people's readers, and has Sinew read what they write.

Usage: exports_test.py SINEW
"""

import csv
import json
import re
import subprocess
import sys
import tempfile
import time
import unittest
from pathlib import Path
from xml.etree import ElementTree

import jsonschema
import meshio
import numpy as np
import trimesh
from PIL import Image
from pxr import Usd, UsdGeom, UsdShade

SINEW = Path(sys.argv.pop(1)).resolve()
ROOT = Path(__file__).resolve().parent.parent
NAME = "-1 <é> & \"it's\" $(x) %d"
LAST = 8

# A cube whose faces each show the whole texture, so that every vertex is on a seam.
CUBE = "mtllib looks.mtl\nusemtl paint\n" + "".join(f"v {x} {y} {z}\n" for x in (0, 0.1) for y in (0, 0.1) for z in (0, 0.1))
CUBE += "vt 0 0\nvt 1 0\nvt 1 1\nvt 0 1\n"
for face in ("1243", "5786", "1562", "3487", "1375", "2684"):
    CUBE += "f " + " ".join(f"{v}/{k + 1}" for k, v in enumerate(face)) + "\n"

SCENE = {
    "frames": LAST,
    "bodies": [
        {"name": NAME, "shape": {"mesh": "à cube.OBJ"}, "spacing": 0.02, "velocity": [0, -1, 0],
         "material": {"plasticity": {"yield_stress": 2e3}}},
        {"name": "bar", "shape": {"box": [0.04, 0.44, 0.04]}, "spacing": 0.01, "position": [1, 1, 0],
         "material": {"young": 1e6, "poisson": 0, "damping": 200}, "pins": [{"min": [-9, 1.2, -9]}]},
        {"name": "cloth", "shape": {"sheet": [0.1, 0.42]}, "spacing": 0.02, "rotate": [90, 0, 0], "position": [2, 1, 0],
         "material": {"damping": 200}, "pins": [{"min": [-9, 1.18, -9]}]},
    ],
    "colliders": [
        {"shape": {"plane": [0, 1, 0]}},
        {"shape": {"sheet": [0.02, 0.4]}, "rotate": [0, 0, 90], "position": [0.042, 0.2, 0], "cuts": True,
         "keys": [{"time": 0.08}, {"time": 0.081, "translate": [0, -0.3, 0]}]},
    ],
}


def sinew(*arguments):
    return subprocess.run([SINEW, *map(str, arguments)], check=True, stdout=subprocess.PIPE, text=True).stdout


class Exports(unittest.TestCase):
    @classmethod
    def setUpClass(cls):
        cls.folder = Path(cls.enterClassContext(tempfile.TemporaryDirectory()))
        (cls.folder / "à cube.OBJ").write_text(CUBE)
        (cls.folder / "looks.mtl").write_text("newmtl paint\nmap_Kd a picture.png\n")
        picture = Image.new("RGB", (16, 16), (230, 20, 20))
        picture.paste((20, 20, 230), (8, 0, 16, 8))
        picture.save(cls.folder / "a picture.png")
        (cls.folder / "scene.json").write_text(json.dumps(SCENE))
        cls.out = cls.folder / "-out: %d 'x'"
        run = ["run", cls.folder / "scene.json", "--out", cls.out, "--export"]
        sinew(*run, "csv,vtu,obj,ply,usd", "--frames", 3)
        sinew(*run, "csv,vtu,obj,ply,usd", "--resume", cls.out / "checkpoint.sinew")
        cls.film = cls.folder / "http:-%d.mp4"
        sinew("run", cls.folder / "scene.json", "--out", cls.film, "--export", "mp4", "--width", 161, "--height", 121)

    def file(self, body, frame, extension):
        return self.out / f"{body}_{frame:05d}.{extension}"

    def surface(self, frame, extension):
        return trimesh.load(self.file(NAME, frame, extension), process=False, force="mesh", skip_materials=True, group_material=False)

    def test_vtu_has_the_particles_and_their_fields(self):
        series = list(ElementTree.parse(self.out / f"{NAME}.pvd").iter("DataSet"))
        np.testing.assert_allclose([float(entry.get("timestep")) for entry in series], np.arange(LAST + 1) / 60)
        grid = meshio.read(self.out / series[-1].get("file"))
        table = np.loadtxt(self.file(NAME, LAST, "csv"), delimiter=",", skiprows=1)
        np.testing.assert_array_equal(grid.points, table[:, 3:6])
        np.testing.assert_allclose(grid.point_data["velocity"], table[:, 6:9], rtol=1e-6)
        np.testing.assert_array_equal(grid.point_data["damage"] > 0, abs(table[:, 0] - 0.04) < 0.015)
        self.assertGreater(grid.point_data["plastic_strain"].max(), 0.01)
        self.assertAlmostEqual(grid.point_data["dilatation"].mean(), 1, delta=0.03)

    def test_stress_carries_the_weight_below(self):
        for body, density, bottom in (("bar", 1000, 0.78), ("cloth", 200, 0.79)):
            grid = meshio.read(self.file(body, LAST, "vtu"))
            middle = abs(grid.points[:, 1] - 1) < 0.1
            weight = density * 9.81 * (grid.points[middle, 1].mean() - bottom)
            np.testing.assert_allclose(grid.point_data["stress"][middle].mean(0) / weight, [0, 1, 0, 0, 0, 0], atol=0.03)
            self.assertAlmostEqual(grid.point_data["von_mises"][middle].mean() / weight, 1, delta=0.03)

    def test_obj_and_ply_keep_the_texture_coordinates(self):
        original = trimesh.load(self.folder / "à cube.OBJ", file_type="obj", process=False)

        def corners(mesh):
            return {tuple(row) for row in np.hstack([mesh.vertices, mesh.visual.uv]).round(5)}

        for extension in ("obj", "ply"):
            self.assertEqual(corners(self.surface(0, extension)), corners(original))

    def test_a_cut_surface_is_closed_and_keeps_its_texture(self):
        for extension in ("obj", "ply"):
            mesh = self.surface(LAST, extension)
            self.assertAlmostEqual(mesh.volume, 1e-3, delta=1e-4)
            u, v = mesh.visual.uv[mesh.faces].transpose(2, 1, 0)
            texture_area = abs((u[1] - u[0]) * (v[2] - v[0]) - (u[2] - u[0]) * (v[1] - v[0])).sum() / 2
            self.assertAlmostEqual(texture_area, 6, delta=0.1)
        plain = meshio.read(self.out / f"bar_{LAST:05d}.ply")
        self.assertTrue(trimesh.Trimesh(plain.points, plain.cells_dict["triangle"]).is_watertight)

    def test_usd_holds_the_whole_animation(self):
        stage = Usd.Stage.Open(str(self.out / "scene.usda"))
        self.assertEqual((stage.GetStartTimeCode(), stage.GetEndTimeCode(), stage.GetTimeCodesPerSecond()), (0, LAST, 60))
        prims = stage.GetPrimAtPath("/scene/bodies").GetChildren()
        self.assertEqual([prim.GetAttribute("sinew:name").Get() for prim in prims], [NAME, "bar", "cloth"])
        mesh = UsdGeom.Mesh(prims[0])
        for frame in range(LAST + 1):
            points = np.array(mesh.GetPointsAttr().Get(frame))
            faces = np.array(mesh.GetFaceVertexIndicesAttr().Get(frame)).reshape(-1, 3)
            np.testing.assert_allclose(points[faces], self.surface(frame, "ply").triangles, atol=1e-6)
            self.assertEqual(len(UsdGeom.PrimvarsAPI(mesh).GetPrimvar("st").Get(frame)), faces.size)
        blade = UsdGeom.Mesh(stage.GetPrimAtPath("/scene/colliders/collider1"))
        np.testing.assert_allclose(blade.GetLocalTransformation(LAST).ExtractTranslation(), [0.042, -0.1, 0], atol=1e-9)

    def test_usd_is_ready_to_render(self):
        stage = Usd.Stage.Open(str(self.out / "scene.usda"))
        for prim in stage.Traverse():
            for attribute in prim.GetAuthoredAttributes():
                if attribute.GetNumTimeSamples():
                    self.assertEqual(attribute.Get(), attribute.Get(0), attribute)

        def color_of(prim):
            return UsdShade.MaterialBindingAPI(prim).ComputeBoundMaterial()[0].ComputeSurfaceSource()[0].GetInput("diffuseColor")

        cube, bar, cloth = map(UsdGeom.Mesh, stage.GetPrimAtPath("/scene/bodies").GetChildren())
        skin, cut = UsdShade.MaterialBindingAPI(cube).GetMaterialBindSubsets()
        picture = color_of(skin.GetPrim()).GetConnectedSource()[0].GetInput("file").Get().resolvedPath
        self.assertEqual(Path(picture).read_bytes(), (self.folder / "a picture.png").read_bytes())
        self.assertFalse(color_of(cut.GetPrim()).HasConnectedSource())
        self.assertEqual(len(cut.GetIndicesAttr().Get(0)), 0)
        areas = self.surface(LAST, "ply").area_faces
        self.assertAlmostEqual(areas[np.array(cut.GetIndicesAttr().Get(LAST))].sum(), 0.02, delta=0.003)
        self.assertEqual(len(skin.GetIndicesAttr().Get(LAST)) + len(cut.GetIndicesAttr().Get(LAST)), len(areas))

        normals = np.array(UsdGeom.PrimvarsAPI(bar).GetPrimvar("normals").ComputeFlattened(0)).reshape(-1, 3, 3)
        flat = trimesh.load(self.file("bar", 0, "ply"), process=False).face_normals
        np.testing.assert_allclose(normals, np.repeat(flat[:, None], 3, 1), atol=1e-3)
        self.assertEqual(np.ptp(UsdGeom.PrimvarsAPI(cloth).GetPrimvar("st").Get(), axis=0).tolist(), [1, 1])
        view = UsdGeom.Camera(stage.GetPrimAtPath("/scene/camera")).GetCamera(0).frustum
        for mesh in (cube, bar, cloth):
            self.assertTrue(view.Intersects(np.mean(mesh.GetPointsAttr().Get(0), axis=0).tolist()))

    def test_obj_keeps_its_materials(self):
        mesh = trimesh.load(self.file(NAME, 0, "obj"), process=False)
        self.assertEqual(mesh.visual.material.image.getpixel((12, 2)), (20, 20, 230))

    def picture(self, *flags, **body):
        """A square that fills the middle half of the picture's height."""
        square = {"shape": {"sheet": [0.3, 0.3]}, "particles": 100, "rotate": [90, 0, 0], **body}
        (self.folder / "square.json").write_text(json.dumps({"camera": {"position": [0, 0, 1]}, "gravity": [0, 0, 0], "bodies": [square]}))
        out = self.folder / "square"
        sinew("run", self.folder / "square.json", "--out", out, "--overwrite", "--export", "png,mp4", "--frames", 1,
              "--width", 400, "--height", 200, *flags)
        return np.array(Image.open(out / "frame_00000.png"), int)

    def test_a_texture_is_drawn_upright_in_every_quality(self):
        for quality in ("low", "medium", "high"):
            pixels = self.picture("--quality", quality, texture="a picture.png")
            self.assertEqual([pixels[y, x].argmax() for y in (75, 125) for x in (175, 225)], [0, 2, 0, 0])

    def test_gltf_materials_are_drawn(self):
        box = trimesh.creation.box([0.3, 0.3, 0.3])
        box.visual.vertex_colors = [20, 230, 20, 255]
        box.export(self.folder / "green.glb")
        material = trimesh.visual.material.PBRMaterial(baseColorTexture=Image.new("RGB", (4, 4), (20, 20, 230)), metallicFactor=0)
        box.visual = trimesh.visual.TextureVisuals(uv=np.full((8, 2), 0.5), material=material)
        box.export(self.folder / "blue.glb")
        for name, channel in (("green.glb", 1), ("blue.glb", 2)):
            pixel = self.picture(shape={"mesh": name})[100, 200]
            self.assertGreater(pixel[channel], 1.5 * np.delete(pixel, channel).max(), name)

    def test_a_coloured_picture_has_its_legend(self):
        self.assertLess(self.picture("--color", "stress")[150:185, 240:385].mean(), 100)
        self.assertGreater(self.picture()[160:185, 260:385].mean(), 180)

    def test_mp4_has_the_colours_of_the_picture(self):
        pixel = self.picture(color=[0.1, 0.9, 0.2])[90:110, 190:210].mean((0, 1))
        video = self.folder / "square/video.mp4"
        self.assertEqual(self.stream(video)["color_space"], "bt709")
        raw = subprocess.check_output(["ffmpeg", "-v", "error", "-i", video, "-frames", "1", "-f", "rawvideo", "-pix_fmt", "yuv444p", "-"])
        y, u, v = (np.frombuffer(raw, np.uint8).reshape(3, 200, 400)[:, 90:110, 190:210].mean((1, 2)) - [16, 128, 128]) / [219, 224, 224]
        np.testing.assert_allclose(255 * np.array([y + 1.5748 * v, y - 0.1873 * u - 0.4681 * v, y + 1.8556 * u]), pixel, atol=3)

    def test_a_kill_leaves_the_usd_and_the_video(self):
        out = self.folder / "killed"
        run = ["run", self.folder / "scene.json", "--out", out, "--export", "usd,mp4", "--width", 64, "--height", 64, "--quality", "low"]
        with subprocess.Popen([SINEW, *map(str, run), "--frames", "1000000", "--checkpoint-seconds", "0.5"]) as process:
            while process.poll() is None and not ((out / "checkpoint.sinew").exists() and (out / "stats.csv").read_text().count("\n") > 40):
                time.sleep(0.05)
            process.kill()
        self.assertGreater(int(self.stream(out / "video.mp4")["nb_read_frames"]), 0)
        self.assertGreater(Usd.Stage.Open(str(out / "scene.usda")).GetEndTimeCode(), 0)
        last = (out / "stats.csv").read_text().count("\n")
        sinew(*run, "--frames", last, "--resume", out / "checkpoint.sinew")
        stage = Usd.Stage.Open(str(out / "scene.usda"))
        self.assertEqual(stage.GetAttributeAtPath("/scene/bodies/bar.points").GetTimeSamples(), list(range(last + 1)))

    @staticmethod
    def stream(video):
        probe = ["ffprobe", "-v", "error", "-count_frames", "-show_streams", "-of", "json", f"file:{video}"]
        return json.loads(subprocess.check_output(probe))["streams"][0]

    def test_mp4_has_every_frame(self):
        stream = self.stream(self.film / "video.mp4")
        self.assertEqual([stream[key] for key in ("codec_name", "width", "height", "nb_read_frames", "r_frame_rate")],
                         ["h264", 162, 122, str(LAST + 1), "60/1"])

    def test_other_peoples_meshes_are_read(self):
        ball = trimesh.creation.icosphere(2)
        nested = trimesh.Scene()
        nested.add_geometry(ball, node_name="parent", transform=np.diag([1, 2, 1, 1]))
        nested.add_geometry(ball, parent_node_name="parent", transform=[[-2, 0, 0, 9], [0, 1, 0, 0], [0, 0, 1, 0], [0, 0, 0, 1]])
        nested.export(self.folder / "nested.GLB", file_type="glb")
        for name, data in trimesh.exchange.gltf.export_gltf(nested).items():
            (self.folder / name).write_bytes(data)
        volumes = {"nested.GLB": 6, "model.gltf": 6}
        for name, kind in (("a.stl", "stl"), ("b.stl", "stl_ascii"), ("a.ply", "ply"), ("a.off", "off"), ("a.obj", "obj")):
            ball.export(self.folder / name, file_type=kind)
            volumes[name] = 1
        for name, volume in volumes.items():
            info = json.loads(sinew("info", self.folder / name, "--json"))
            self.assertAlmostEqual(info["volume"] / ball.volume, volume, places=4, msg=name)
            self.assertEqual((info["closed"], info["flipped_triangles"]), (True, 0), name)

    def test_other_peoples_tetrahedra_are_read(self):
        points = np.array([[0, 0, 0], [1, 0, 0], [0, 1, 0], [0, 0, 1], [0, 0, -2]], float)
        cells = [("triangle", [[0, 1, 3]]), ("tetra", [[0, 1, 2, 3], [0, 1, 2, 4]])]
        mesh = meshio.Mesh(points, cells, point_data={"height": points[:, 1]})
        ways = [("vtk", {"fmt_version": version, "binary": binary}) for version in ("4.2", "5.1") for binary in (True, False)]
        ways += [("vtu", {"binary": False}), ("vtu", {"compression": None}), ("vtu", {"header_type": "UInt64"}), ("vtu", {})]
        for kind, options in ways:
            getattr(meshio, kind).write(str(self.folder / f"tets.{kind}"), mesh, **options)
            self.assertAlmostEqual(json.loads(sinew("info", self.folder / f"tets.{kind}", "--json"))["volume"], 0.5, msg=options)

    def test_forces_have_a_row_for_each_frame_and_name(self):
        rows = list(csv.DictReader((self.out / "forces.csv").read_text().splitlines()))
        names = ["collider0", "collider1", "bar.pin0", "cloth.pin0"]
        self.assertEqual([(int(row["frame"]), row["name"]) for row in rows], [(f, n) for f in range(LAST + 1) for n in names])

    def test_a_collider_that_changes_shape_is_written_like_a_body(self):
        scene = {"frames": 4, "fps": 4, "bodies": [{"shape": {"sphere": 0.1}, "spacing": 0.1, "position": [5, 0, 0]}],
                 "colliders": [{"name": "=a,b", "shape": {"mesh": str(ROOT / "assets/walker.glb")}, "animation": True,
                                "position": [0, 1, 0]}]}
        (self.folder / "walk.json").write_text(json.dumps(scene))
        out = self.folder / "walk"
        run = ["run", self.folder / "walk.json", "--out", out, "--export", "ply,usd"]
        sinew(*run, "--frames", 2)
        sinew(*run, "--resume", out / "checkpoint.sinew")
        stage = Usd.Stage.Open(str(out / "scene.usda"))
        figure = UsdGeom.Mesh(stage.GetPrimAtPath("/scene/colliders").GetChildren()[0])
        poses = [meshio.read(out / f"=a,b_{frame:05d}.ply").points for frame in range(5)]
        for frame, points in enumerate(poses):
            np.testing.assert_allclose(np.array(figure.GetPointsAttr().Get(frame)) + np.array([0, 1, 0]), points, atol=1e-6)
        self.assertGreater(np.ptp(poses[4] - poses[0], axis=0).max(), 0.2)
        self.assertEqual({row["name"] for row in csv.DictReader((out / "forces.csv").read_text().splitlines())}, {"'=a,b"})

    def test_the_schema_takes_every_shipped_scene_and_no_mistake(self):
        schema = json.loads(sinew("schema"))
        jsonschema.Draft7Validator.check_schema(schema)
        validator = jsonschema.Draft7Validator(schema)
        for path in (ROOT / "scenes").glob("*.json"):
            validator.validate(json.loads(re.sub("//.*", "", path.read_text())))
        for mistake in ({"material": {"poisson": 0.5}}, {"spaceing": 1}, {"position": [0, 0]}, {"sampling": "grid"}):
            self.assertFalse(validator.is_valid({"bodies": [{"shape": {"sphere": 1}, **mistake}]}))


unittest.main()
