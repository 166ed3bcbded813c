"""The meshes that every peer is given. Lengths are in metres, and y is up."""

from dataclasses import dataclass
from itertools import combinations

import numpy as np
from numpy.typing import NDArray

Reals = NDArray[np.float64]
Indices = NDArray[np.int32]


@dataclass(frozen=True)
class Mesh:
    points: Reals
    cells: Indices  # Triangles or tetrahedra.
    masses: Reals  # Zero where a point is held.

    def edges(self) -> Indices:
        pairs = list(combinations(range(self.cells.shape[1]), 2))
        return np.unique(np.sort(self.cells[:, pairs].reshape(-1, 2)), axis=0)


def lattice(*shape: int) -> Indices:
    return np.array(list(np.ndindex(shape)), dtype=np.int32)


def lumped(cells: Indices, cell_masses: Reals) -> Reals:
    corners = cells.shape[1]
    shares = np.repeat(cell_masses / corners, corners)
    return np.bincount(cells.ravel(), shares).astype(np.float64)


def cantilever(size: Reals, shape: tuple[int, int, int], density: float) -> Mesh:
    """A box held at x = 0, with five tetrahedra to a cell, mirrored from cell to cell."""
    grid = lattice(*shape)
    points = grid / grid[-1] * size
    # The corners of a cell are numbered by their bits in x, y and z.
    five = [[0, 3, 5, 6], [1, 0, 3, 5], [2, 0, 3, 6], [4, 0, 5, 6], [7, 3, 5, 6]]
    corners = lattice(2, 2, 2)[five]
    origins = grid[(grid < grid[-1]).all(axis=1), None, None]
    strides = [shape[1] * shape[2], shape[2], 1]
    cells = (
        ((origins + (corners ^ origins % 2)) @ strides).reshape(-1, 4).astype(np.int32)
    )

    volumes = np.linalg.det(points[cells[:, 1:]] - points[cells[:, :1]]) / 6
    cells[volumes < 0] = cells[volumes < 0][:, [1, 0, 2, 3]]
    masses = lumped(cells, density * abs(volumes)) * (points[:, 0] > 0)
    return Mesh(points, cells, masses)


def sheet(side: int, height: float, density: float) -> Mesh:
    """A level square metre about the y axis, with alternating diagonals."""
    grid = lattice(side, side)
    points = np.insert(grid / (side - 1) - 0.5, 1, height, axis=1)
    origins = grid[(grid < side - 1).all(axis=1)]
    quads = (origins @ [side, 1])[:, None] + [0, 1, side + 1, side]
    odd = origins.sum(axis=1) % 2 == 1
    quads[odd] = np.roll(quads[odd], 1, axis=1)
    cells = quads[:, [0, 1, 2, 0, 2, 3]].reshape(-1, 3).astype(np.int32)
    return Mesh(points, cells, lumped(cells, np.full(len(cells), density / len(cells))))
