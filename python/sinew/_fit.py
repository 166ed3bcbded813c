import json
from dataclasses import dataclass
from os import PathLike
from typing import Any

from . import _core
from ._arguments import path, warn


@dataclass(frozen=True)
class Fit:
    """A material that follows a tensile test. The errors are parts of the test's highest stress."""

    material: dict[str, Any]
    mean_error: float
    worst_error: float
    notes: list[str]  #: How the table was read, and what of it was left out.


def fit(table: str | PathLike[str]) -> Fit:
    """Does what `sinew fit` does. Give the result's `material` to a scene, or to `Body.set_material`."""
    material, mean_error, worst_error, notes, warnings = _core.fit(path(table, "the table"))
    warn(warnings)
    return Fit(json.loads(material), mean_error, worst_error, notes)
