#!/usr/bin/env bash
# Edits a scene in the real window: typed values, the gizmo, undo, the timeline, opening files, and a French keyboard.
source "$(dirname "$0")/window_support.sh"
start scene.json

saves=0
save() {
  keys ctrl+s
  printf -v saved out/scene_%03d.json $((++saves))
  await said "Saved $saved"
}
# of_bar EXPRESSION, in Python, of the first body as it was last saved
of_bar() { python3 -c "import json; bar = json.load(open('$saved'))['bodies'][0]; print($1)"; }

loads=1
restarted() { await said "Loaded scene.json" $((++loads)) && sleep 0.5; }

# On the way to 200000, the body must never run at 2 Pa.
click 100 271
xdotool type 2 && sleep 0.5
! titled '\*' || fail "a value was applied before it was entered"
enter 00000
save
expect "a typed value counts when it is entered" "$(of_bar 'bar["material"]["young"]') == 200000"
click 100 271 && xdotool type 5 && keys Escape
click 100 271 && enter soft
await said '"soft" is not a number'
import -window "$window" window.png
expect "an error is red" "$(convert window.png -crop 200x40+346+66 +repage card.png && red card.png | cut -d' ' -f1) > 3000"
! titled '\*' || fail "what was given up, or no number, was applied"

click 18 453 # It breaks.
click 100 219 && click 100 249 # The first preset.
save
expect "a preset leaves it breakable" "$(of_bar 'int("fracture" in bar["material"])') == 1 && $(of_bar 'bar["material"]["young"]') == 20000"
keys ctrl+z ctrl+z

# The gizmo stands at the bar's centre. Its arrow along x is dragged by 0.2 m, and its ring about z by an eighth of a turn.
click 100 77
keys w
click 659 200
drag 735 266 817 266 && restarted
save
expect "an arrow moves the body" "($(of_bar 'bar["position"][0]') - 0.3) ^ 2 + ($(of_bar 'bar["position"][1]') - 0.1) ^ 2 < 0.005 ^ 2"
drag 782 307 814 275 && restarted
drag 803 204 834 173 && restarted
save
expect "a ring turns it" "($(of_bar 'bar["rotate"][2]') - 45) ^ 2 < 4 ^ 2"
expect "a square scales it" "($(of_bar 'bar["scale"]') - 1.5) ^ 2 < 0.05 ^ 2"
keys ctrl+z && restarted
keys ctrl+z && restarted
keys ctrl+z && restarted
keys ctrl+shift+z && restarted
keys g
step 20
record
expect "undo and redo leave it moved, and its pin has come along" "($(mean "$particles" x) - 0.3) ^ 2 + ($(mean "$particles" y) - 0.1) ^ 2 < 0.012 ^ 2"

# The ruler has 240 frames in 526 pixels.
last=$frame
click 367 560
await titled "frame 1[012]$"
keys Left Left
await titled "frame \(8\|9\|10\)$"
click 255 560 && enter $last
await titled "frame $last$"
click 608 560
await titled "frame 1\(19\|2[012]\)$"

click 96 10
import -window "$window" open.png
keys Escape
import -window "$window" closed.png
expect "Escape closes a menu" "$(compare -metric AE open.png closed.png null: 2>&1 || true) > 5000"
click 96 10 && click 120 38 && restarted # Add, a soft ball.
save
"$sinew" info "$saved" | grep ball1 || fail "the saved scene lacks the new body"
keys Delete && restarted

# Opening asks about the unsaved edit.
printf 'v 0 0 0\nv 1 0 0\nv 1 0 1\nv 0 0 1\nf 1 2 3 4\n' >square.obj
keys ctrl+o && enter square.obj
keys Escape
titled '\*scene.json' || fail "the edits were dropped"
keys ctrl+o && enter square.obj
click 330 324 # Save.
await titled square.obj
said "Saved out/scene" $((++saves)) || fail "the edits were not saved"
save
[[ $(of_bar 'bar["type"]') == cloth ]] || fail "an open mesh did not open as cloth"
click 545 107 # As a collider.
await said "Loaded .*square.obj" 2
save
[[ $(of_bar 'bar["name"]') == cloth ]] || fail "the mesh did not become a collider"
grep -q square.obj state/sinew/recent || fail "the mesh is not among the recent files"
keys ctrl+g && click 100 100
await titled scenes/balloon.json

# On this layout, A is where a US keyboard has Q.
setxkbmap fr
keys a s
await test -e out/screenshot_001.png
keys q
wait $viewer || fail "the viewer did not end cleanly"
