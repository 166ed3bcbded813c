"""The module's physics, against theory."""

import json
import pickle

import numpy as np
import pytest

import sinew

FLOOR = {"name": "floor", "shape": {"plane": [0, 1, 0]}}
RUBBER = {"model": "corotated", "young": 1e5, "poisson": 0, "damping": 50}


def block(**keys):
    return {"name": "block", "shape": {"box": [0.08, 0.08, 0.08]}, "spacing": 0.02, **keys}


def centre(body):
    return np.average(body.positions, 0, body.masses)


@pytest.fixture
def box_file(tmp_path):
    corners = "".join(f"v {x} {y} {z}\n" for x in (-0.1, 0.1) for y in (-0.01, 0.01) for z in (-0.1, 0.1))
    (tmp_path / "box.obj").write_text(corners + "".join(f"f {' '.join(face)}\n" for face in ("1243", "5786", "1562", "3487", "1375", "2684")))
    return tmp_path / "box.obj"


def test_scenes_come_from_paths_names_and_dicts(tmp_path):
    scene = {"bodies": [block(position=np.array([0, 1, 0]), spacing=np.float32(0.02))]}
    (tmp_path / "é.json").write_text(json.dumps({"bodies": [block(position=[0, 1, 0])]}))
    for source in (scene, tmp_path / "é.json"):
        simulation = sinew.Simulation(source, {"bodies.block.material.density": 500})
        simulation.step(30)
        assert centre(simulation.bodies["block"])[1] == pytest.approx(1 - 9.81 / 8, abs=0.003)
        assert simulation.bodies["block"].masses.sum() == pytest.approx(500 * 0.08**3)
    assert "sausage" in sinew.gallery()
    assert list(sinew.Simulation("sausage").bodies) == ["sausage"]


@pytest.mark.parametrize("is_mesh", [False, True])
def test_a_press_feels_hookes_law_and_a_change_of_material(is_mesh, box_file):
    shape = {"mesh": box_file} if is_mesh else {"box": [0.2, 0.02, 0.2]}
    simulation = sinew.Simulation({"gravity": [0, 0, 0], "bodies": [block(position=[0, 0.04, 0], spacing=0.01, friction=0, material=RUBBER)],
                                   "colliders": [FLOOR, {"name": "press", "shape": shape, "position": [0, 0.1, 0]}]})
    body, press = simulation.bodies["block"], simulation.colliders["press"]

    def strain():
        return 1 - np.polyfit(body.rest_positions[:, 1], body.positions[:, 1], 1)[0]

    simulation.step(40)  # It falls asleep.
    press.move_to([0, 0.086, 0], seconds=0.5)
    simulation.step(45)
    assert press.position == pytest.approx([0, 0.086, 0])
    assert 0.04 < strain() < 0.05  # Contact takes up the rest, as docs/contact.md says.
    assert press.force[1] == pytest.approx(1e5 * strain() * 0.08**2, rel=0.03)
    assert body.stresses.mean(0) == pytest.approx(np.diag([0, -press.force[1] / 0.08**2, 0]), abs=200)
    body.set_material(young=2e5)
    simulation.step(20)
    assert body.material()["young"] == 2e5
    assert -simulation.colliders["floor"].force[1] == pytest.approx(2e5 * strain() * 0.08**2, rel=0.03)


@pytest.mark.parametrize("kind", ["box", "sphere", "mesh"])
def test_a_collider_that_is_flung_does_not_pass_through_cloth(kind, box_file):
    shape = {"box": {"box": [0.2, 0.02, 0.2]}, "sphere": {"sphere": 0.1}, "mesh": {"mesh": box_file}}[kind]
    simulation = sinew.Simulation({"gravity": [0, 0, 0], "bodies": [{"name": "cloth", "shape": {"sheet": [0.1, 0.1]}, "spacing": 0.02}],
                                   "colliders": [{"name": "bat", "shape": shape, "position": [0, -0.12, 0]}]})
    simulation.step(3)
    simulation.colliders["bat"].move_to([0, 0.15, 0])
    simulation.step()
    assert simulation.bodies["cloth"].positions[:, 1].min() > 0.15


def test_a_pin_stretches_a_bar_and_a_follower_goes_with_its_collider():
    pins = [{"max": [-0.13, 1, 1], "follow": "hook"}, {"min": [0.13, -1, -1]}]
    simulation = sinew.Simulation({"gravity": [0, 0, 0], "colliders": [{"name": "hook", "shape": {"sphere": 0.01}, "position": [-1, 0, 0]}],
                                   "bodies": [block(shape={"box": [0.3, 0.04, 0.04]}, spacing=0.01, material=RUBBER, pins=pins)]})
    bar = simulation.bodies["block"]
    bar.pins[1].move_to(bar.pins[1].position + np.array([0.01, 0, 0]), seconds=0.2)
    simulation.colliders["hook"].move_to([-1.01, 0, 0], seconds=0.2)
    simulation.step(40)
    for pin, way in zip(bar.pins, (-1, 1), strict=True):
        assert (bar.positions - bar.rest_positions)[pin.particles, 0] == pytest.approx(0.01 * way, abs=1e-6)
        assert pin.force[0] == pytest.approx(-way * 1e5 * 0.04**2 * 0.02 / 0.27, rel=0.05)
    with pytest.raises(sinew.InputError, match="follows a collider"):
        bar.pins[0].move_to([0, 0, 0])
    simulation.reset()
    simulation.step(20)
    assert bar.positions == pytest.approx(bar.rest_positions, abs=1e-6)


@pytest.mark.parametrize("keys", [{}, {"material": {"young": 2e11, "density": 7800}, "position": [0, 0.04, 0]}, {"type": "cloth"}])
def test_a_state_that_is_set_flies_on_from_there(keys):
    simulation = sinew.Simulation({"bodies": [block(position=[0, 0.045, 0]) | keys], "colliders": [FLOOR]})
    body = simulation.bodies["block"]
    simulation.step(60)
    body.positions = body.rest_positions - body.rest_positions.mean(0) + np.array([1, 2, 3])
    body.velocities = [1, 3, 0]
    assert simulation.stats.kinetic == pytest.approx(5 * body.masses.sum(), rel=1e-3)
    simulation.step(30)
    assert centre(body) == pytest.approx([1.5, 2 + 1.5 - 9.81 / 8, 3], abs=0.005)


@pytest.mark.parametrize("kind", ["solid", "cloth"])
def test_stress_follows_a_state_or_a_material_at_once(kind):
    shape = {"sheet": [0.08, 0.08]} if kind == "cloth" else {"box": [0.08] * 3}
    simulation = sinew.Simulation({"bodies": [block(shape=shape, material=RUBBER, pins=[{"max": [-0.025, 1, 1]}])]})
    body = simulation.bodies["block"]
    first = body.material()
    with pytest.warns(sinew.SinewWarning, match="pin0"):
        body.positions = body.rest_positions * [1.01, 1, 1]
    for keys, young in (({}, 1e5), ({"young": 3e5}, 3e5), ({"model": "stretch", "fracture": {"energy": 1e3}}, 3e5), ({"model": "stvk"}, 3e5)):
        body.set_material(**keys)
        assert body.stresses[:, 0, 0] == pytest.approx(0.01 * young, rel=0.03)
    body.set_material(**first)
    assert body.material() == first


def test_a_body_that_is_put_over_another_lands_on_it():
    simulation = sinew.Simulation({"bodies": [block(position=[0, 0.04, 0], material=RUBBER), block(name="top", position=[5, 0.04, 0], material=RUBBER)],
                                   "colliders": [FLOOR]})
    simulation.step(30)
    top = simulation.bodies["top"]
    top.positions = top.positions + np.array([-5, 0.1, 0])
    simulation.step(60)
    assert centre(top) == pytest.approx([0, 0.12, 0], abs=0.004)


def test_a_checkpoint_carries_on_to_the_bit_while_a_collider_is_steered(tmp_path):
    scene = {"bodies": [block(position=[0, 0.04, 0])], "colliders": [FLOOR, {"name": "ram", "shape": {"sphere": 0.03}, "position": [-0.1, 0.04, 0]}]}
    first, second = sinew.Simulation(scene), sinew.Simulation(scene)
    first.step(2)
    first.colliders["ram"].move_to([0.1, 0.04, 0], [0, 90, 0], seconds=0.5)
    first.step(10)
    pickle.loads(pickle.dumps(first.checkpoint())).save(tmp_path / "saved.sinew")
    second.restore(tmp_path / "saved.sinew")
    for simulation in (first, second):
        simulation.step(10)
    assert centre(first.bodies["block"])[0] > 0.05
    assert np.array_equal(first.bodies["block"].positions, second.bodies["block"].positions)
    assert second.colliders["ram"].rotation == pytest.approx([0, 60, 0])


def test_planes_and_steered_blades_cut():
    knife = {"name": "knife", "shape": {"sheet": [0.1, 0.3]}, "position": [-0.2, 0.001, 0], "cuts": True}
    simulation = sinew.Simulation({"gravity": [0, 0, 0], "bodies": [block(spacing=0.01)], "colliders": [knife]})
    body = simulation.bodies["block"]
    simulation.colliders["knife"].move_to([0.2, 0.001, 0], seconds=0.1)
    simulation.step(7)
    assert simulation.stats.pieces == 2
    simulation.cut_plane(centre(body), [0, 0, 3])
    assert simulation.stats.pieces == 4
    a, b, c = body.vertices[body.triangles].transpose(1, 0, 2)
    assert np.linalg.norm(np.cross(b - a, c - a), axis=1).sum() / 2 == pytest.approx(10 * 0.08**2, rel=0.05)


def test_a_picture_shows_a_ball_where_it_is():
    simulation = sinew.Simulation({"bodies": [block(shape={"sphere": 0.1}, position=[0.2, 0.3, 0], color=[1, 0, 0])]})
    picture = simulation.render(320, 240, camera=([0, 0, 2], [0, 0, 0])).astype(int)
    y, x = np.nonzero(picture[..., 0] > 1.6 * picture[..., 1] + 20)
    assert (x.mean(), y.mean(), np.sqrt(len(x) / np.pi)) == pytest.approx((200, 60, 20), abs=1.5)


def test_a_recording_has_each_frame(tmp_path):
    simulation = sinew.Simulation({"bodies": [block()]})
    with simulation.record(tmp_path, "csv,usd,mp4", width=64, height=64):
        simulation.step(3)
        with pytest.raises(sinew.InputError, match="end the recording"):
            simulation.reset()
    assert np.array_equal(np.loadtxt(tmp_path / "block_00003.csv", delimiter=",", skiprows=1)[:, 3:6], simulation.bodies["block"].positions)
    assert "endTimeCode = 3" in (tmp_path / "scene.usda").read_text()
    assert (tmp_path / "video.mp4").stat().st_size > 500


def test_a_fit_gives_back_its_material(tmp_path):
    (tmp_path / "test.csv").write_text("stretch,stress\n" + "".join(f"{s},{4e4 * (s**3 - s**-3) / 3}\n" for s in np.linspace(1, 2, 9)))
    assert sinew.fit(tmp_path / "test.csv").material == {"model": "stretch", "s0": pytest.approx(4e4), "basis": {"A3": 1}}
