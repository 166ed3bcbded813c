"""Checks what callers hand in, and tells them what is odd."""

import json
import os
import warnings
from collections.abc import Iterable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._core import InputError


class SinewWarning(UserWarning):
    """Something that may make the answer wrong. The message says what would help."""


def warn(messages: Iterable[str]) -> None:
    for message in messages:
        warnings.warn(message, SinewWarning, stacklevel=3)


def finite(value: ArrayLike, name: str) -> NDArray[np.float64]:
    array = np.array(value, dtype=np.float64, order="C")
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

    return json.dumps(value, default=plain)
