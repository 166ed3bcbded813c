"""The cases in Bullet, through the library that scripts/compare builds from bullet.cpp."""

from ctypes import CDLL, Structure, byref, c_double, c_int, c_void_p

import numpy as np
from cases import BALL_RADIUS, CLEARANCE, FRAMES, FRICTION, GRAVITY, LAMBDA, MU, Advance
from meshes import Mesh, Reals

library = CDLL("build-peers/bullet.so")
library.beam.restype = library.drape.restype = c_void_p

NAME = f"Bullet {library.version() / 100:.2f}"


class MeshView(Structure):
    _fields_ = (
        ("point_count", c_int),
        ("cell_count", c_int),
        ("points", c_void_p),
        ("masses", c_void_p),
        ("cells", c_void_p),
    )


def view(mesh: Mesh) -> MeshView:
    arrays = (mesh.points, mesh.masses, mesh.cells)
    assert all(array.flags.c_contiguous for array in arrays)
    return MeshView(len(mesh.points), len(mesh.cells), *(a.ctypes.data for a in arrays))


def stepper(scene: int, mesh: Mesh, substeps: int) -> Advance:
    def advance() -> Reals:
        points = np.empty(mesh.points.shape)
        dt = c_double(1 / (FRAMES * substeps))
        library.advance(c_void_p(scene), dt, substeps, points.ctypes)
        return points

    return advance


def beam(mesh: Mesh, substeps: int) -> Advance:
    constants = map(c_double, (GRAVITY, MU, LAMBDA))
    return stepper(library.beam(byref(view(mesh)), *constants), mesh, substeps)


def drape(mesh: Mesh, substeps: int, iterations: int, clusters: int = 0) -> Advance:
    constants = map(c_double, (GRAVITY, BALL_RADIUS, CLEARANCE, FRICTION))
    scene = library.drape(byref(view(mesh)), *constants, iterations, clusters)
    return stepper(scene, mesh, substeps)
