"""Each peer's cheapest accurate setting, from a short search.

The search used Bullet 3.24, pyPBD 2.2.2, Newton 1.9.0 and MuJoCo 4.2.0.
Steps count within a frame.
"""

from dataclasses import dataclass


@dataclass(frozen=True)
class Run:
    case: str
    peer: str
    setting: dict[str, float]  # The arguments of the function `case` in with_<peer>.py.
    self_contact: bool = False
    budget: float = 240  # CPU seconds, after which the run is stopped.


VBD_CLOTH: dict[str, float] = {"substeps": 150, "iterations": 1, "stiffness": 3000}

RUNS = [
    Run("beam", "bullet", {"substeps": 4}),
    Run("beam", "pypbd", {"substeps": 240}),
    Run("drape", "bullet", {"substeps": 40, "iterations": 40}),
    Run("drape", "bullet", {"substeps": 45, "iterations": 55, "clusters": 256}, True),
    Run("drape", "pypbd", {"steps": 17, "substeps": 24}),
    Run("drape", "newton", VBD_CLOTH),
    # No setting tried, up to 6 substeps and 100 iterations, was accurate.
    # This one keeps within the limit the longest, for 31 frames.
    Run("drape", "mujoco", {"substeps": 3, "iterations": 30, "stiffness": 2000}, True),
    # These two would take over five minutes each, so their accuracy is not known.
    # The beam sags a fifth too far at 250 substeps.
    Run("beam", "newton", {"substeps": 500, "iterations": 1}, budget=20),
    Run("drape", "newton", VBD_CLOTH | {"margin": 0.002}, True, budget=20),
]
