"""The cases in Newton's VBD solver, on the CPU."""

from typing import Any

import newton
import numpy as np
import warp as wp
from cases import BALL_RADIUS, CLEARANCE, FRAMES, FRICTION, GRAVITY, LAMBDA, MU, Advance
from meshes import Mesh, Reals

NAME = f"Newton {newton.__version__}"

CONTACT_STIFFNESS = 100  # In N/m, for each vertex.

wp.config.log_level = wp.LOG_WARNING
wp.set_device("cpu")


class Stepper:
    """Replays a recorded substep, which keeps compiling and Python out of the timing."""

    def __init__(self, model: Any, substeps: int, **options: Any) -> None:
        # The recording points into all of these, and does not keep them alive.
        self.pipeline = newton.CollisionPipeline(model, soft_contact_gap=0.01)
        self.contacts = self.pipeline.contacts()
        self.solver = newton.solvers.SolverVBD(model, **options)
        self.state, self.next = model.state(), model.state()

        self.substeps = substeps
        dt = 1 / (FRAMES * substeps)
        with wp.ScopedCapture() as self.recording:
            if model.shape_count:
                self.pipeline.collide(self.state, self.contacts)
            self.solver.step(self.state, self.next, None, self.contacts, dt)
            self.state.assign(self.next)

    def __call__(self) -> Reals:
        for _ in range(self.substeps):
            wp.capture_launch(self.recording.graph)
        return np.array(self.state.particle_q.numpy(), dtype=np.float64)


def new_builder(mesh: Mesh) -> Any:
    builder = newton.ModelBuilder(up_axis="Y", gravity=(0, -GRAVITY, 0))
    for point, mass in zip(mesh.points, mesh.masses, strict=True):
        builder.add_particle(wp.vec3(point), (0, 0, 0), mass, radius=CLEARANCE)
    return builder


def beam(mesh: Mesh, substeps: int, iterations: int) -> Advance:
    builder = new_builder(mesh)
    for cell in mesh.cells.tolist():
        builder.add_tetrahedron(*cell, k_mu=MU, k_lambda=LAMBDA, k_damp=0)
    builder.color()
    return Stepper(builder.finalize(), substeps, iterations=iterations)


def drape(
    mesh: Mesh, substeps: int, iterations: int, stiffness: float, margin: float = 0
) -> Advance:
    """A margin turns self-contact on, at that distance."""
    builder = new_builder(mesh)
    for cell in mesh.cells.tolist():
        builder.add_triangle(*cell, tri_ke=stiffness, tri_ka=0, tri_kd=0)
    if margin:  # Self-contact needs the edges, though they resist no bending.
        for hinge in newton.utils.MeshAdjacency(mesh.cells).edge_indices.tolist():
            builder.add_edge(*hinge, edge_ke=0, edge_kd=0)
    surface = newton.ModelBuilder.ShapeConfig(ke=CONTACT_STIFFNESS, kd=0, mu=FRICTION)
    builder.add_shape_sphere(-1, radius=BALL_RADIUS, cfg=surface)
    builder.color()

    model = builder.finalize()
    model.soft_contact_ke = CONTACT_STIFFNESS
    model.soft_contact_kd = 0
    model.soft_contact_mu = FRICTION
    base = newton.solvers.SolverBase
    once_a_substep = base.CollisionFrequencyType.PRE_INIT
    return Stepper(
        model,
        substeps,
        iterations=iterations,
        particle_enable_self_contact=margin > 0,
        particle_self_contact_margin=margin,
        particle_self_contact_gap=margin,
        collision_frequency_type={base.CollisionSlot.SOFT_SELF_CONTACT: once_a_substep},
    )
