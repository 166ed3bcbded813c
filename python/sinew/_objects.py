"""The things in a simulation. Each keeps it alive, and always shows its present frame."""

import json
from typing import Any, TypeVar

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._arguments import Sealed, as_json, finite, rows, vector, warn, whole
from ._core import Engine

Number = TypeVar("Number", bound=np.generic)


def frozen(array: NDArray[Number]) -> NDArray[Number]:
    """It is a copy, so a change to it would be lost without a word."""
    array.flags.writeable = False
    return array


class Movable(Sealed):
    """What colliders and pins have in common."""

    name: str

    def __init__(self, engine: Engine, name: str, handle: tuple[int, int], start: list[float], reaction: int) -> None:
        vars(self).update(name=name)
        self._engine, self._handle, self._start, self._reaction = engine, handle, np.array(start), reaction

    def __repr__(self) -> str:
        return f"<sinew.{type(self).__name__} {self.name!r}>"

    @property
    def position(self) -> NDArray[np.float64]:
        """Where it is now: a collider's origin, or the point that a pin turns about."""
        return frozen(self._start + self._engine.offset(*self._handle)[0])

    @property
    def rotation(self) -> NDArray[np.float64]:
        """How far it has turned since the start, in degrees about x, then y, then z."""
        return frozen(np.array(self._engine.offset(*self._handle)[1]))

    @property
    def force(self) -> NDArray[np.float64]:
        """The mean force that bodies exerted on it in the last frame, in newtons."""
        return frozen(np.array(self._engine.force(self._reaction)))

    def move_to(self, position: ArrayLike, rotation: ArrayLike | None = None, *, seconds: float | None = None) -> None:
        """Moves it there steadily, in the next frame or in so many seconds, and then holds it.

        It touches what is in its way, just as if keys moved it. Its own keys count no more, until a reset.
        """
        now = self._engine.stats()
        end = (now["frame"] + 1) / self._engine.fps() if seconds is None else now["time"] + float(finite(seconds, "seconds"))
        way = np.subtract(vector(position, "position"), self._start)
        self._engine.move(*self._handle, end, list(way), vector(self.rotation if rotation is None else rotation, "rotation"))


class Collider(Movable):
    """An obstacle, or a blade."""


class Pin(Movable):
    """It holds some of a body's particles."""

    @property
    def particles(self) -> NDArray[np.int32]:
        """The numbers of the particles in it."""
        return frozen(np.array(self._engine.pin(*self._handle)[0], dtype=np.int32))


class Body(Sealed):
    """A solid or a cloth. Its arrays are copies that cannot be written to, with a row for each particle unless they say otherwise."""

    name: str
    is_cloth: bool
    spacing: float
    pins: tuple[Pin, ...]

    def __init__(self, engine: Engine, number: int, name: str, is_cloth: bool, spacing: float, pins: list[Pin]) -> None:
        vars(self).update(name=name, is_cloth=is_cloth, spacing=spacing, pins=tuple(pins))
        self._engine, self._number = engine, number

    def __repr__(self) -> str:
        return f"<sinew.Body {self.name!r}>"

    @property
    def positions(self) -> NDArray[np.float64]:
        """In metres. Setting them makes the particles jump, and contact does not stop a jump."""
        return frozen(self._engine.positions(self._number))

    @positions.setter
    def positions(self, values: ArrayLike) -> None:
        before, after = self.positions, rows(values, "positions")
        self._engine.set_positions(self._number, after)
        for k, pin in enumerate(self.pins):
            held, _, until = self._engine.pin(self._number, k)
            if self._engine.stats()["time"] < until and (abs(after - before)[held] > 1e-3 * self.spacing).any():
                warn([f"{pin.name} now holds its particles where they were put, but its own position has not moved; use its move_to"])

    @property
    def velocities(self) -> NDArray[np.float64]:
        """In m/s. They may be set to one vector for all."""
        return frozen(self._engine.velocities(self._number))

    @velocities.setter
    def velocities(self, values: ArrayLike) -> None:
        if np.ndim(values) == 1:
            values = np.tile(vector(values, "a velocity"), (len(self.masses), 1))
        self._engine.set_velocities(self._number, rows(values, "velocities"))

    @property
    def rest_positions(self) -> NDArray[np.float64]:
        """Where the scene puts them, before any `deform`."""
        return frozen(self._engine.rest_positions(self._number))

    @property
    def masses(self) -> NDArray[np.float64]:
        """In kilograms."""
        return frozen(self._engine.masses(self._number))

    @property
    def stresses(self) -> NDArray[np.float32]:
        """Cauchy stress in Pa, with the shape (n, 3, 3)."""
        return frozen(self._engine.stresses(self._number))

    @property
    def plastic_strains(self) -> NDArray[np.float32]:
        """How much each has flowed."""
        return frozen(self._engine.plastic_strains(self._number))

    @property
    def damages(self) -> NDArray[np.float32]:
        """The part of its bonds that each has lost."""
        return frozen(self._engine.damages(self._number))

    @property
    def vertices(self) -> NDArray[np.float32]:
        """The points of its surface. There are more once it breaks."""
        return frozen(self._engine.vertices(self._number))

    @property
    def triangles(self) -> NDArray[np.int32]:
        """Three of `vertices` for each face."""
        return frozen(self._engine.triangles(self._number))

    def material(self, region: int = 0) -> dict[str, Any]:
        """Its material, as a scene would give it. Regions count from 1, and 0 is the rest of the body."""
        material: dict[str, Any] = json.loads(self._engine.material(self._number, whole(region, "the region")))
        return material

    def set_material(self, region: int = 0, **keys: Any) -> None:
        """Changes keys of its material as it runs, as in `set_material(young=2e5)`. A cloth also takes `thickness`.

        Give a dict as `set_material(**keys)`. Another `model` keeps the stiffness, unless that is given too. Other regions stay as they are.
        """
        warn(self._engine.set_material(self._number, whole(region, "the region"), as_json(keys)))
