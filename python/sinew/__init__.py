"""Soft solids and cloth, simulated with peridynamics.

    simulation = sinew.Simulation("drape")
    simulation.step(60)
    print(simulation.bodies["cloth"].positions)

Units are SI, y is up, and angles are in degrees.
"""

from ._arguments import SinewWarning
from ._core import InputError, StepFailure
from ._core import version as __version__
from ._fit import Fit, fit
from ._objects import Body, Collider, Pin
from ._simulation import Checkpoint, Simulation, Stats, gallery

__all__ = ["Body", "Checkpoint", "Collider", "Fit", "InputError", "Pin", "Simulation", "SinewWarning", "Stats", "StepFailure",
           "__version__", "fit", "gallery"]
