"""How far the tip of a cantilever sags at several stiffnesses, beside beam theory. It draws sweep.png."""

from collections.abc import Sequence

import numpy as np
from matplotlib.figure import Figure

import sinew

LENGTH, SIDE, DENSITY = 0.3, 0.04, 1000
MODULI = [float(young) for young in np.geomspace(1e5, 1e8, 7)]


def sag(young: float, threads: int = 0) -> float:
    """In metres."""
    simulation = sinew.Simulation({
        "solver": {"integrator": "static"},
        "bodies": [{"name": "beam", "shape": {"box": [LENGTH + 0.02, SIDE, SIDE]}, "spacing": 0.008, "position": [LENGTH / 2 - 0.01, 0, 0],
                    "material": {"young": young, "poisson": 0, "density": DENSITY}, "pins": [{"max": [0.002, 1, 1]}]}],
    }, threads=threads)
    beam = simulation.bodies["beam"]
    at_tip = beam.vertices[:, 0] > LENGTH - 1e-4
    simulation.step()
    return -float(beam.vertices[at_tip, 1].mean())


def report(sags: Sequence[float]) -> None:
    theory = 1.5 * DENSITY * 9.81 * LENGTH**4 / (SIDE**2 * np.array(MODULI))
    for young, own, expected in zip(MODULI, sags, theory, strict=True):
        print(f"{young:9.3g} Pa: {own:.5f} m, which is {own / expected:.2f} of linear theory")
    figure = Figure()
    axes = figure.add_subplot(xlabel="Young's modulus (Pa)", ylabel="Sag (m)")
    axes.loglog(MODULI, theory, label="Euler and Bernoulli")
    axes.loglog(MODULI, sags, "o", label="Sinew")
    axes.legend()
    figure.savefig("sweep.png")


if __name__ == "__main__":
    report([sag(young) for young in MODULI])
