"""Times a run in one peer, leaving out its set-up."""

from dataclasses import dataclass
from importlib import import_module
from time import process_time

import numpy as np
from cases import CASES, FRAMES, Accuracy
from meshes import Reals
from runs import Run


@dataclass(frozen=True)
class Result:
    simulator: str
    seconds: float
    accuracy: Accuracy | None  # None for a run that was stopped.
    frames: int = FRAMES

    @property
    def pace(self) -> float:
        """The seconds that all frames would take at the same rate."""
        return self.seconds * FRAMES / self.frames


def measure(run: Run) -> Result:
    peer = import_module(f"with_{run.peer}")
    case = CASES[run.case]
    advance = getattr(peer, run.case)(case.mesh, **run.setting)

    frames: list[Reals] = []
    start = process_time()
    while len(frames) < FRAMES and process_time() - start < run.budget:
        frames.append(advance())
    seconds = process_time() - start

    accuracy = (
        case.judge(case.mesh, np.array(frames)) if len(frames) == FRAMES else None
    )
    return Result(peer.NAME, seconds, accuracy, len(frames))
