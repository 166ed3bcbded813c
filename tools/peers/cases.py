"""The beam and the drape, in SI units, and what it takes to be accurate in each."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from meshes import Mesh, Reals, cantilever, sheet

FRAMES = 60  # In the one second that a case lasts.
GRAVITY = 9.81

YOUNG = 1e7
POISSON = 0.3
MU = YOUNG / (2 * (1 + POISSON))
LAMBDA = 2 * MU * POISSON / (1 - 2 * POISSON)
SAG = 0.0377
SWING_FRAMES = 21  # The last 0.35 s.

BALL_RADIUS = 0.25  # About the origin.
CLEARANCE = 0.003  # Between the cloth and the ball.
FRICTION = 0.4
STRETCH_LIMIT = 1.05

Advance = Callable[[], Reals]  # Simulates a frame, and returns the points.


@dataclass(frozen=True)
class Accuracy:
    reached: bool
    figures: str


def beam_accuracy(mean_sag: float, swing: float) -> Accuracy:
    reached = abs(mean_sag / SAG - 1) <= 0.05 and swing >= mean_sag
    return Accuracy(reached, f"sag {mean_sag:.4f} m, swing {swing:.4f} m")


def drape_accuracy(largest_stretch: float) -> Accuracy:
    figures = f"stretch {100 * (largest_stretch - 1):.1f} %"
    return Accuracy(largest_stretch <= STRETCH_LIMIT, figures)


def judge_beam(mesh: Mesh, frames: Reals) -> Accuracy:
    end = mesh.points[:, 0] == mesh.points[:, 0].max()
    sags = (mesh.points - frames)[:, end, 1].mean(axis=1)
    return beam_accuracy(float(sags.mean()), float(np.ptp(sags[-SWING_FRAMES:])))


def judge_drape(mesh: Mesh, frames: Reals) -> Accuracy:
    a, b = mesh.edges().T
    rest = np.linalg.norm(mesh.points[a] - mesh.points[b], axis=-1)
    lengths = np.linalg.norm(frames[:, a] - frames[:, b], axis=-1)
    accuracy = drape_accuracy(float((lengths / rest).max()))
    # Cloth that slid off or fell through leaves the top of the ball bare.
    gap = np.linalg.norm(frames[-1] - [0, BALL_RADIUS, 0], axis=-1).min()
    if gap > 0.02:
        return Accuracy(False, f"{accuracy.figures}, off the ball")
    return accuracy


@dataclass(frozen=True)
class Case:
    mesh: Mesh
    judge: Callable[[Mesh, Reals], Accuracy]


CASES = {
    "beam": Case(cantilever(np.array([1, 0.2, 0.2]), (61, 12, 12), 1000), judge_beam),
    "drape": Case(sheet(100, BALL_RADIUS + 0.05, 0.2), judge_drape),
}
