"""The cases in PositionBasedDynamics, which has no self-contact for cloth."""

from importlib.metadata import version
from itertools import product
from typing import Any

import numpy as np
import pypbd
from cases import BALL_RADIUS, CLEARANCE, FRAMES, FRICTION, POISSON, YOUNG, Advance
from meshes import Mesh, Reals

NAME = f"pyPBD {version('pypbd')}"

XPBD_FEM = 3  # Among the methods for solids.
DISTANCE = 1  # Among the methods for cloth.

simulation = pypbd.Simulation.getCurrent()
simulation.initDefault()
model = simulation.getModel()
solver = simulation.getTimeStep()


def stepper(masses: Reals, steps: int, substeps: int) -> Advance:
    """Contacts are resolved once in a step, and constraints once in a substep."""
    particles = model.getParticles()
    for index, mass in enumerate(masses):
        particles.setMass(index, mass)
    model.initConstraintGroups()

    pypbd.TimeManager.getCurrent().setTimeStepSize(1 / (FRAMES * steps))
    solver.setValueUInt(pypbd.TimeStepController.NUM_SUB_STEPS, substeps)
    solver.setValueUInt(pypbd.TimeStepController.MAX_ITERATIONS, 1)
    solver.setValueUInt(pypbd.TimeStepController.MAX_ITERATIONS_V, 1)

    def advance() -> Reals:
        for _ in range(steps):
            solver.step(model)
        return np.array(particles.getVertices())

    return advance


def beam(mesh: Mesh, substeps: int) -> Advance:
    # In kilograms these small tetrahedra fall under an absolute threshold and are
    # skipped, so the beam falls freely. The unit of mass does not change the motion.
    unit = 1e12
    solid = model.addTetModel(list(mesh.points), mesh.cells.ravel().tolist())
    model.addSolidConstraints(solid, XPBD_FEM, YOUNG / unit, POISSON, 0, False, False)
    return stepper(mesh.masses / unit, 1, substeps)


def add_ball() -> Any:
    """Contact is with an exact sphere. The octahedron only gives the body its bounds."""
    vertices = pypbd.VertexData()
    for corner in np.vstack([np.eye(3), -np.eye(3)]):
        vertices.addVertex(BALL_RADIUS * corner)
    faces = pypbd.IndexedFaceMesh()
    faces.initMesh(6, 12, 8)
    for face in product((0, 3), (1, 4), (2, 5)):
        faces.addFace(face[::-1] if sum(face) % 2 == 0 else face)
    faces.buildNeighbors()

    ball = model.addRigidBody(1, vertices, faces, generateCollisionObject=False)
    ball.setMass(0)
    kind = pypbd.CollisionObject.RigidBodyCollisionObjectType
    corners = ball.getGeometry().getVertexDataLocal()
    detection = solver.getCollisionDetection()
    detection.addCollisionSphere(0, kind, corners, 0, 6, BALL_RADIUS, False, False)
    detection.setTolerance(CLEARANCE)
    return ball


def drape(mesh: Mesh, steps: int, substeps: int) -> Advance:
    triangles = mesh.cells.ravel().tolist()
    cloth = model.addTriangleModel(list(mesh.points), triangles, testMesh=True)
    model.addClothConstraints(cloth, DISTANCE, 1, 1, 1, 1, 0, 0, False, False)
    for body in cloth, add_ball():
        body.setFrictionCoeff(FRICTION / 2)  # The two coefficients are added.
        body.setRestitutionCoeff(0)
    return stepper(mesh.masses, steps, substeps)
