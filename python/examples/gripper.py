"""Two fingers close on a soft block until they press with 4 N, and hold that force while they lift it."""

import sinew

GRIP = 4.0  # In newtons.
GAIN = 0.0002  # How far the fingers close in a frame, in metres, for each newton that they lack.

simulation = sinew.Simulation({
    "bodies": [{"name": "block", "shape": {"box": [0.06, 0.06, 0.06]}, "spacing": 0.0075, "position": [0, 0.03, 0], "friction": 0.8,
                "material": {"young": 3e4, "damping": 20}}],
    "colliders": [{"shape": {"plane": [0, 1, 0]}}] + [
        {"name": name, "shape": {"box": [0.01, 0.07, 0.08]}, "position": [x, 0.04, 0], "friction": 0.8}
        for name, x in (("left", -0.04), ("right", 0.04))],
})
left, right = simulation.colliders["left"], simulation.colliders["right"]

for _ in range(150):
    squeeze = (right.force[0] - left.force[0]) / 2
    x = right.position[0] - GAIN * (GRIP - squeeze)
    y = 0.04 + 0.1 * min(max(simulation.time - 1, 0), 1)
    left.move_to([-x, y, 0])
    right.move_to([x, y, 0])
    simulation.step()

block = simulation.bodies["block"]
print(f"The fingers press with {right.force[0]:.2f} N, and the block is {block.vertices[:, 1].min():.3f} m above the floor.")
print(f"They carry {-(left.force + right.force)[1]:.2f} N of its {9.81 * block.masses.sum():.2f} N.")
