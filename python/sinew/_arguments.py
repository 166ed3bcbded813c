"""Checks what callers hand in, and tells them what is odd."""

import json
import os
import warnings
from collections.abc import Iterable
from typing import TYPE_CHECKING, Any, NoReturn

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._core import InputError


class SinewWarning(UserWarning):
    """Something that may make the answer wrong. The message says what would help."""


class Sealed:
    """Refuses to set an attribute that has no setter, since that would change nothing in the simulation."""

    if not TYPE_CHECKING:  # A type checker would take this to allow every attribute.
        def __setattr__(self, name: str, value: object) -> None:
            if not name.startswith("_") and not isinstance(getattr(type(self), name, None), property):
                raise AttributeError(f"a {type(self).__name__} has no {name!r} that can be set")
            super().__setattr__(name, value)

    def __reduce__(self) -> NoReturn:
        raise TypeError(f"a {type(self).__name__} cannot be copied or pickled; make another Simulation, and restore a checkpoint into it")


def warn(messages: Iterable[str]) -> None:
    for message in messages:
        warnings.warn(message, SinewWarning, stacklevel=3)


def path(value: object, name: str) -> str:
    if not isinstance(value, str | os.PathLike):
        raise InputError(f"{name} must be given as a path, and not as a {type(value).__name__}")
    return os.fsdecode(value)


def whole(value: object, name: str) -> int:
    if not isinstance(value, int | np.integer) or not 0 <= value < 2**31:
        raise InputError(f"{name} must be a whole number from 0 on, and not {value!r}")
    return int(value)


def finite(value: ArrayLike, name: str) -> NDArray[np.float64]:
    try:
        array = np.array(value, dtype=np.float64, order="C")
    except (TypeError, ValueError) as error:
        raise InputError(f"{name} must be numbers: {error}") from None
    if not (abs(array) <= 1e6).all():
        raise InputError(f"{name} must be finite, and below 1e6 in size")
    return array


def vector(value: ArrayLike, name: str) -> list[float]:
    array = finite(value, name)
    if array.shape != (3,):
        raise InputError(f"{name} must be three numbers, but has the shape {array.shape}")
    return [float(number) for number in array]


def rows(value: ArrayLike, name: str) -> NDArray[np.float64]:
    array = finite(value, name)
    if array.ndim != 2 or array.shape[1] != 3:
        raise InputError(f"{name} must have the shape (n, 3), but has {array.shape}")
    return array


def as_json(value: Any) -> str:
    def plain(item: Any) -> Any:
        if isinstance(item, np.ndarray | np.generic):
            return item.tolist()
        if isinstance(item, os.PathLike):
            return os.fspath(item)
        raise InputError(f"a scene cannot hold a {type(item).__name__}")

    try:
        return json.dumps(value, default=plain, allow_nan=False)
    except InputError:
        raise
    except ValueError as error:
        raise InputError(f"the numbers of a scene or a material must be finite: {error}") from None
