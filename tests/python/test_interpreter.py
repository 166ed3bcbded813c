"""The module as a guest of the interpreter: mistakes, threads, signals, lifetimes, and the examples."""

import re
import signal
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
import pytest

import sinew

EXAMPLES = Path(__file__).resolve().parents[2] / "python/examples"
SCENE = {"bodies": [{"name": "b", "shape": {"sphere": 0.1}, "spacing": 0.04, "position": [0, 0.2, 0]}],
         "colliders": [{"name": "c", "shape": {"plane": [0, 1, 0]}}]}
START = f"import sinew\ns = sinew.Simulation({SCENE})\n"


def python(*arguments, folder=None):
    done = subprocess.run([sys.executable, *arguments], capture_output=True, text=True, cwd=folder, timeout=200, check=False)
    assert done.returncode == 0, done.stderr
    return done.stdout


@pytest.mark.parametrize(("mistake", "words"), [
    (lambda s: sinew.Simulation({"bodies": [{"shape": {"spere": 1}}]}), r'bodies\[0\].shape.*did you mean "sphere"'),
    (lambda s: sinew.Simulation("absent\udcff.json"), "absent.*No such file"),
    (lambda s: sinew.Simulation(SCENE, backend="gpu"), "one of auto, cuda"),
    (lambda s: sinew.Simulation({**SCENE, "fps": float("nan")}), "finite"),
    (lambda s: s.bodies["b"].set_material(yuong=1), 'did you mean "young"'),
    (lambda s: s.bodies["b"].set_material(poisson=0.7), "poisson"),
    (lambda s: s.bodies["b"].material(3), "no region 3"),
    (lambda s: setattr(s.bodies["b"], "positions", np.zeros((2, 3))), "was given 2 positions"),
    (lambda s: setattr(s.bodies["b"], "velocities", [0, np.nan, 0]), "finite"),
    (lambda s: s.colliders["c"].move_to([0, 1]), "three numbers"),
    (lambda s: s.colliders["c"].move_to([0, 1, 0], seconds=0), "takes time"),
    (lambda s: s.cut(np.eye(3), [[0, 1, 3]]), "from 0 to 2"),
    (lambda s: s.bodies["b"].set_material({"young": 1e5}), "whole number"),
    (lambda s: s.restore(None), "as a path"),
    (lambda s: s.render(camera={"position": [0, 0, 1]}), "target"),
    (lambda s: s.render(0, 0), "pixels"),
    (lambda s: s.restore(sinew.Checkpoint({})), "does not fit"),
])
def test_a_mistake_is_named_and_does_no_harm(mistake, words):
    simulation = sinew.Simulation(SCENE)
    with pytest.raises(sinew.InputError, match=words):
        mistake(simulation)
    simulation.step(2)
    assert simulation.bodies["b"].velocities[:, 1] == pytest.approx(-9.81 / 30, rel=1e-3)


def test_doubts_are_warnings_and_arrays_are_not_written_in_vain():
    with pytest.warns(sinew.SinewWarning, match="inside"):
        sinew.Simulation(SCENE, {"bodies.0.position": [0, 0, 0]})
    simulation = sinew.Simulation(SCENE, {"solver": {"max_iterations": 1, "tolerance": 1e-9}})
    with pytest.warns(sinew.SinewWarning, match="tolerance"):
        simulation.step(30)
    limp = sinew.Simulation("crushed", {"bodies.0.shape": {"box": [0.2, 0.2, 0.2]}, "bodies.0.particles": 512, "bodies.0.material.young": 1e-3})
    with pytest.warns(sinew.SinewWarning, match="frame 120: a body that started out of shape"):
        limp.step(120)
    with pytest.raises(ValueError, match="read-only"):
        simulation.bodies["b"].positions[0] = 0
    for thing, name in ((simulation, "fps"), (simulation.bodies["b"], "position"), (simulation.colliders["c"], "position")):
        with pytest.raises(AttributeError):
            setattr(thing, name, 1)


def test_other_threads_run_during_a_frame():
    simulation = sinew.Simulation(SCENE, {"fps": 0.05, "solver.sleep": False}, threads=1)
    order = []
    sys.setswitchinterval(1000)  # Only a call that lets go of the lock now gives this thread a turn.
    try:
        stepping = threading.Thread(target=lambda: (simulation._engine.step(), order.append("stepped")))
        stepping.start()
        order.append("ran")
        stepping.join()
    finally:
        sys.setswitchinterval(0.005)
    assert order == ["ran", "stepped"]


def test_threads_may_share_a_simulation():
    shared, alone = sinew.Simulation(SCENE), sinew.Simulation(SCENE)
    with ThreadPoolExecutor(4) as pool:
        list(pool.map(lambda _: (shared.step(), shared.bodies["b"].vertices, shared.render(32, 32, quality="low")), range(24)))
    alone.step(24)
    assert np.array_equal(shared.bodies["b"].positions, alone.bodies["b"].positions)


def test_ctrl_c_stops_between_frames():
    program = START + "try:\n print(flush=True); s.step(10**8)\nexcept KeyboardInterrupt:\n s.step(); print('stopped')"
    program = "import signal\nsignal.signal(signal.SIGINT, signal.default_int_handler)\n" + program
    with subprocess.Popen([sys.executable, "-c", program], stdout=subprocess.PIPE, text=True) as child:
        child.stdout.readline()
        child.send_signal(signal.SIGINT)
        assert child.communicate(timeout=60)[0] == "stopped\n"


@pytest.mark.parametrize("program", [
    "b = s.bodies['b']; p = b.positions; del s; import gc; gc.collect(); assert (b.positions == p).all(); del b; assert p.mean() > 0",
    f"t = sinew.Simulation({SCENE}); a = s.render(); t.render(); del t; assert (s.render() == a).all()",
    "r = s.record('out', 'usd,png', width=32, height=32); r.__enter__(); s.step(); s._cycle = r",
    "import threading, time; threading.Thread(target=s.step, args=[10**8], daemon=True).start(); time.sleep(0.2)",
    "import threading, time; s.render(); threading.Thread(target=lambda: [s.render() for _ in range(9999)], daemon=True).start(); time.sleep(0.2)",
    "import os; s.step(); s.render()\nif os.fork(): assert os.wait()[1] == 0\nelse: s.step(20); del s",
])
def test_objects_may_die_in_any_order(program, tmp_path):
    assert python("-c", START + program + "\nprint('done')", folder=tmp_path).endswith("done\n")


def test_the_command_comes_with_it():
    assert '"name": "sausage"' in python("-m", "sinew", "info", "sausage", "--json")


def test_the_gripper_holds_its_force_and_the_weight():
    grip, height, carried, weight = map(float, re.findall(r"\d+\.\d+", python(EXAMPLES / "gripper.py")))
    assert (grip, height, carried) == pytest.approx((4, 0.1, weight), rel=0.05)


def test_both_sweeps_agree_with_theory(tmp_path):
    alone = python(EXAMPLES / "sweep.py", folder=tmp_path)
    assert float(re.findall(r"is (\S+) of", alone)[-1]) == pytest.approx(1, abs=0.1)
    assert (tmp_path / "sweep.png").exists()
    assert python(EXAMPLES / "sweep_dask.py", folder=tmp_path) == alone
