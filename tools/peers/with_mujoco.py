"""The drape in MuJoCo, as a flex with its intersection-free `ipc` contact."""

import sys
import warnings

import mujoco
import numpy as np
from cases import BALL_RADIUS, CLEARANCE, FRAMES, FRICTION, GRAVITY, Advance
from meshes import Indices, Mesh, Reals

NAME = f"MuJoCo {mujoco.__version__}"

REST_GAP = 0.001  # Where `ipc` holds this cloth off the ball, in spite of its radius.
THICKNESS = 0.001  # Without bending, it only scales Young's modulus.
TOLERANCE = 1e-4

# Otherwise warnings also go to a log file in the working directory.
mujoco.set_mju_user_warning(lambda message: print(message, file=sys.stderr))
# The compiler's check overlooks a flex that resists stretching alone.
warnings.filterwarnings("ignore", ".*no equality constraints or passive forces")


def listed(values: Reals | Indices) -> str:
    return " ".join(map(str, values.ravel().tolist()))


def drape(mesh: Mesh, substeps: int, iterations: int, stiffness: float) -> Advance:
    """The stiffness is in N/m, and the iterations are those of conjugate gradients."""
    spec = mujoco.MjSpec.from_string(f"""
        <mujoco>
          <size memory="2G"/>
          <option integrator="discrete" timestep="{1 / (FRAMES * substeps)}"
                  solver="CG" iterations="{iterations}" tolerance="{TOLERANCE}"
                  gravity="0 {-GRAVITY} 0"/>
          <worldbody>
            <geom size="{BALL_RADIUS + CLEARANCE - REST_GAP}" friction="{FRICTION}"/>
            <flexcomp name="cloth" type="direct" dim="2" radius="{CLEARANCE}"
                      point="{listed(mesh.points)}" element="{listed(mesh.cells)}">
              <contact ipc="true" selfcollide="auto" friction="{FRICTION}"/>
              <elasticity elastic2d="stretch" young="{stiffness / THICKNESS}"
                          poisson="0" thickness="{THICKNESS}"/>
            </flexcomp>
          </worldbody>
        </mujoco>""")
    # Each vertex is a body on three sliders, whose positions are its displacement.
    for body, mass in zip(spec.worldbody.bodies, mesh.masses, strict=True):
        body.mass = mass
    model = spec.compile()
    data = mujoco.MjData(model)

    def advance() -> Reals:
        mujoco.mj_step(model, data, substeps)
        return mesh.points + np.array(data.qpos, dtype=np.float64).reshape(-1, 3)

    return advance
