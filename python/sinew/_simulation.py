from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field
from os import PathLike
from types import MappingProxyType
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _core
from ._arguments import Sealed, as_json, path, rows, vector, warn, whole
from ._core import InputError
from ._objects import Body, Collider, Pin, frozen

Path = str | PathLike[str]
Camera = tuple[ArrayLike, ArrayLike] | Mapping[str, ArrayLike]
Show = Literal["surface", "particles", "bonds"]
Color = Literal["none", "stress", "dilatation", "speed", "damage", "plastic_strain"]
Quality = Literal["low", "medium", "high"]


def gallery() -> list[str]:
    """The names of the scenes that come with Sinew."""
    return _core.gallery()


@dataclass(frozen=True)
class Stats:
    """How one frame went, as in `stats.csv`. A skimped impact or crack needed shorter steps than it could have."""

    frame: int
    time: float
    particles: int
    steps: int
    sweeps: int
    residual: float
    converged: bool
    jammed: bool
    trapped: int
    skimped_impact: bool
    skimped_crack: bool
    kinetic: float
    elastic: float
    contacts: int
    broken_bonds: int
    pieces: int
    crack_area: float
    crack_energy: float
    step_seconds: float
    tangled: bool = False  #: A body that started out of shape still passes through itself, after two seconds or more.

    def troubles(self) -> list[str]:
        """What may have made this frame wrong."""
        all_kinds = {
            "a step stopped short of the tolerance; raise solver.substeps or solver.max_iterations": not self.converged,
            "particles were jammed or crushed": self.jammed,
            "cloth is inside a mesh collider or pinched by one, and may show through it": self.trapped > 0,
            "steps were too long for an impact, which loses bounce; raise solver.substeps, or leave it out": self.skimped_impact,
            "steps were too long for a crack, which runs late; raise solver.substeps, or leave out solver.max_iterations": self.skimped_crack,
            "a body that started out of shape still passes through itself; if it is at rest, deform it less or try other particles": self.tangled,
        }
        return [trouble for trouble, is_so in all_kinds.items() if is_so]


@dataclass(frozen=True)
class Checkpoint:
    """All that a simulation of the same scene needs to carry on. It can be pickled."""

    records: dict[str, bytes] = field(repr=False)

    @staticmethod
    def load(file: Path) -> "Checkpoint":
        """Reads a file that `save` or `sinew run` wrote."""
        return Checkpoint(_core.read_checkpoint(path(file, "the checkpoint")))

    def save(self, file: Path) -> None:
        """Writes a file that `sinew run --resume` takes too."""
        _core.write_checkpoint(path(file, "the checkpoint"), self.records)


def picture_of(width: int, height: int, camera: Camera | None, show: Show, color: Color, quality: Quality) -> dict[str, Any]:
    ends = (camera.get("position", ()), camera.get("target", ())) if isinstance(camera, Mapping) else camera
    if ends is not None and len(ends) != 2:
        raise InputError("the camera must be a position and a target")
    view = None if ends is None else (vector(ends[0], "the camera's position"), vector(ends[1], "the camera's target"))
    return {"size": (whole(width, "the width"), whole(height, "the height")), "camera": view, "show": str(show), "color": str(color), "quality": str(quality)}


class Simulation(Sealed):
    """A scene in motion. Any thread may use it, and others run while it works."""

    bodies: Mapping[str, Body]
    colliders: Mapping[str, Collider]
    fps: float
    frames: int  #: The last frame of the scene's own run.
    target: str  #: What it runs on, such as "AVX2" or "CUDA".

    def __init__(self, scene: Path | dict[str, Any], overrides: Mapping[str, Any] | None = None, *,
                 backend: Literal["auto", "cuda", "cpu", "scalar"] = "auto", threads: int = 0) -> None:
        """Takes the path of a scene or a mesh, a name from `gallery()`, or a dict with the keys of a scene file.

        `overrides` are as for `--set`, as in `{"bodies.0.material.young": 1e6}`. Zero threads means one for each core.
        """
        changes = [f"{key}={as_json(value)}" for key, value in (overrides or {}).items()]
        file, text = ("", as_json(scene)) if isinstance(scene, dict) else (path(scene, "a scene that is no dict"), "")
        self._engine = engine = _core.Engine(file, text, changes, str(backend), whole(threads, "threads"))
        self._told: set[str] = set()

        colliders = [Collider(engine, name, (-1, k), start, k) for k, (name, start) in enumerate(engine.colliders())]
        bodies, reaction = [], len(colliders)
        for b, (name, is_cloth, spacing, pin_count) in enumerate(engine.bodies()):
            pins = [Pin(engine, f"{name}.pin{k}", (b, k), engine.pin(b, k)[1], reaction + k) for k in range(pin_count)]
            bodies.append(Body(engine, b, name, is_cloth, spacing, pins))
            reaction += pin_count
        vars(self).update(bodies=MappingProxyType({body.name: body for body in bodies}),
                          colliders=MappingProxyType({collider.name: collider for collider in colliders}),
                          fps=engine.fps(), frames=engine.frames(), target=engine.target())
        warn(engine.warnings())
        if self.target == "scalar" and backend != "scalar":
            warn(["this build has no SIMD kernels for this processor, so the slow scalar ones are used; install it from source here"])

    @property
    def stats(self) -> Stats:
        """Of the present frame."""
        return Stats(**self._engine.stats())

    @property
    def frame(self) -> int:
        """It is 0 at the start."""
        return self.stats.frame

    @property
    def time(self) -> float:
        """In seconds."""
        return self.stats.time

    @property
    def gravity(self) -> NDArray[np.float64]:
        """In m/s². It can be set."""
        return frozen(np.array(self._engine.gravity()))

    @gravity.setter
    def gravity(self, value: ArrayLike) -> None:
        self._engine.set_gravity(vector(value, "gravity"))

    def step(self, frames: int = 1) -> None:
        """Advances so many frames. Ctrl-C stops it when the one under way has ended.

        It warns once of each kind of trouble, and raises `StepFailure` if it cannot go on.
        """
        for _ in range(whole(frames, "frames")):
            self._engine.step()
            stats = self.stats
            fresh = [trouble for trouble in stats.troubles() if trouble not in self._told]
            self._told.update(fresh)
            warn(f"frame {stats.frame}: {trouble}" for trouble in fresh)

    def reset(self) -> None:
        """Goes back to frame 0, keeping the present materials and gravity. Colliders and pins get their own keys back."""
        self._engine.reset()
        self._told.clear()

    def checkpoint(self) -> Checkpoint:
        """Stepping on from `restore` gives the same bits as stepping on from here. Materials and gravity are not part of it."""
        return Checkpoint(self._engine.checkpoint())

    def restore(self, checkpoint: Checkpoint | Path) -> None:
        """Goes to a checkpoint of the same scene, or the file of one."""
        self._engine.restore((checkpoint if isinstance(checkpoint, Checkpoint) else Checkpoint.load(checkpoint)).records)

    def cut(self, vertices: ArrayLike, triangles: ArrayLike) -> None:
        """Severs every bond that crosses these triangles."""
        points, faces = rows(vertices, "vertices"), np.asarray(triangles)
        if faces.ndim != 2 or faces.shape[1] != 3 or faces.dtype.kind not in "iu" or not ((faces >= 0) & (faces < len(points))).all():
            raise InputError(f"triangles must be rows of three whole numbers, from 0 to {len(points) - 1}")
        if len(faces):
            self._engine.cut(points, np.ascontiguousarray(faces, dtype=np.int32))

    def cut_plane(self, point: ArrayLike, normal: ArrayLike) -> None:
        """Cuts all bodies along a plane."""
        centre, across = np.array(vector(point, "point")), np.array(vector(normal, "normal"))
        if not across.any():
            raise InputError("the normal must not be zero")
        reach = 4 * max(np.linalg.norm(body.positions - centre, axis=1).max() for body in self.bodies.values())
        u, v = reach * np.linalg.svd(across[None])[2][1:]
        self.cut([centre + u, centre - u + v, centre - u - v], [[0, 1, 2]])

    def render(self, width: int = 640, height: int = 480, *, camera: Camera | None = None, show: Show = "surface",
               color: Color = "none", quality: Quality = "medium") -> NDArray[np.uint8]:
        """A picture, with the shape (height, width, 3). `camera` is a position and a target. It needs no display."""
        return self._engine.render(picture_of(width, height, camera, show, color, quality))

    @contextmanager
    def record(self, folder: Path, formats: str | Iterable[str] = (), *, overwrite: bool = False, width: int = 1280, height: int = 720,
               camera: Camera | None = None, show: Show = "surface", color: Color = "none", quality: Quality = "medium") -> Iterator[None]:
        """Within a `with`, writes the present frame and each new one as `sinew run` would: csv, vtu, obj, ply, usd, png or mp4."""
        names = formats.split(",") if isinstance(formats, str) else list(formats)
        picture = picture_of(width, height, camera, show, color, quality)
        try:
            self._engine.start_recording(path(folder, "the folder"), names, picture, bool(overwrite))
        except InputError as error:
            raise InputError(str(error).replace("pass --overwrite", "pass overwrite=True")) from None
        try:
            yield
        finally:
            self._engine.stop_recording()
