"""Imports a run's USD file into Blender, checks what arrives, and renders its last frame.

Usage: blender_check.py RUN_FOLDER PICTURE
"""

import sys
from pathlib import Path
from typing import Any

import bpy


def problems_of(item: Any) -> list[str]:
    """What is wrong with a mesh, as it is in the present frame."""
    mesh = item.evaluated_get(bpy.context.evaluated_depsgraph_get()).data
    used = {face.material_index for face in mesh.polygons}
    materials = [slot.material for number, slot in enumerate(item.material_slots) if number in used and slot.material]
    images = [node.image for material in materials for node in material.node_tree.nodes if node.type == "TEX_IMAGE"]
    print(f"{item.name}: {len(mesh.polygons)} faces, with {', '.join(material.name for material in materials)}")
    tests = {
        "has no faces": not mesh.polygons,
        "has faces with no material": len(materials) < len(used),
        "has no normals": not mesh.has_custom_normals,
        "lacks a picture": any(image is None or image.size[0] == 0 for image in images),
        "has a picture, but no texture coordinates": bool(images) and not mesh.uv_layers,
    }
    return [f"{item.name} {problem}" for problem, is_so in tests.items() if is_so]


def main(folder: Path, picture: Path) -> int:
    bpy.ops.wm.read_factory_settings(use_empty=True)
    bpy.context.scene.world = bpy.data.worlds.new("World")  # The import lights it.
    bpy.ops.wm.usd_import(filepath=str(folder / "scene.usda"))
    scene = bpy.context.scene
    problems = []
    for frame in (scene.frame_start, scene.frame_end):
        scene.frame_set(frame)
        print(f"Frame {frame}")
        problems += [problem for item in scene.objects if item.type == "MESH" for problem in problems_of(item)]
    scene.camera = next((item for item in scene.objects if item.type == "CAMERA"), None)
    if scene.camera is None:
        problems.append("there is no camera")
    else:
        lens = scene.camera.data
        scene.render.resolution_y = 420
        scene.render.resolution_x = round(420 * lens.sensor_width / lens.sensor_height)
        scene.render.engine = "CYCLES"
        scene.cycles.samples = 16
        scene.view_settings.view_transform = "Standard"
        scene.render.filepath = str(picture)
        bpy.ops.render.render(write_still=True)
    print("\n".join(problems) or f"Blender {bpy.app.version_string} reads it all.")
    return 1 if problems else 0


sys.exit(main(Path(sys.argv[1]).resolve(), Path(sys.argv[2]).resolve()))
