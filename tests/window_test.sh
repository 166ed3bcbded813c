#!/usr/bin/env bash
# Works the real window with the mouse and keys, then checks the particles and the pixels that it recorded.
source "$(dirname "$0")/support.sh"
unset WAYLAND_DISPLAY

# A soft bar hangs from its top. At 2 m from the camera, a metre is 500 pixels.
cat >scene.json <<'EOF'
{"camera": {"position": [0, 0, 2], "target": [0, 0, 0]},
 "bodies": [{"name": "bar", "shape": {"box": [0.1, 0.6, 0.1]}, "spacing": 0.025, "position": [0.1, 0.1, 0], "color": [0.9, 0.1, 0.1],
             "material": {"young": 3e4, "damping": 20}, "pins": [{"min": [-1, 0.35, -1]}]}]}
EOF
"$sinew" scene.json --paused --width 900 --height 600 --out out --export csv,png &
viewer=$!

await() {
  for _ in {1..600}; do "$@" && return; sleep 0.1; done
  fail "waited in vain for: $*"
}
titled() { xdotool getwindowname "$window" | grep -q "$1"; }
point() { xdotool mousemove --window "$window" "$1" "$2" sleep 0.3; }
press() { xdotool mousedown 1 sleep 0.4; }
release() { xdotool mouseup 1 sleep 0.3; }

frame=0
step() {
  xdotool key --repeat "$1" --delay 70 period
  # Presses that fall within one drawn frame count once.
  until sleep 0.5; (($(xdotool getwindowname "$window" | sed 's/.*frame \([0-9]*\).*/\1/') >= frame + $1)); do xdotool key period; done
  frame=$(xdotool getwindowname "$window" | sed 's/.*frame \([0-9]*\).*/\1/')
}

# Records a few frames, and names the last one's files.
takes=0
record() {
  xdotool key v
  await titled recording
  step 3
  xdotool key v
  await titled "frame $frame\$\|frame $frame, pulling"
  printf -v folder out/recording_%03d $((++takes))
  printf -v particles '%s/bar_%05d.csv' "$folder" "$frame"
  printf -v picture '%s/frame_%05d.png' "$folder" "$frame"
  await test -e "$picture"
}

window=$(timeout 60 xdotool search --sync --name "Sinew: ")
point 800 500
xdotool windowfocus --sync "$window"
step 30
record
soft_height=$(mean "$particles" y)
read -r pixels x soft_y < <(red "$picture")
expect "the bar is drawn where it hangs" "$pixels > 14000 && ($x - 500) ^ 2 < 25"
expect "it has sagged" "$soft_height < 0.075"
expect "frames are recorded at simulation time" \
  "$(awk -F, 'NR > 2 && ($2 - time - 1 / 60) ^ 2 > 1e-18 { ++bad } { time = $2 } END { print bad + 0 }' "$folder/stats.csv") == 0"
expect "each frame has its picture" "$(ls "$folder"/*.png | wc -l) == $(wc -l <"$folder/stats.csv") - 1"

point 180 219 && press && release # Far up the slider for Young's modulus.
step 20
record
read -r pixels x y < <(red "$picture")
expect "stiffened, it hangs at its rest length" "($(mean "$particles" y) - 0.1) ^ 2 < 0.002 ^ 2"
expect "and is drawn shorter" "$y < $soft_y - 8"

point 100 395 && press && release && point 100 482 && press && release # The last solver on the list.
record
expect "the explicit solver takes over, in its own short steps" "$(mean "$folder/stats.csv" steps) > 100"
expect "with the same answer" "($(mean "$particles" y) - 0.1) ^ 2 < 0.002 ^ 2"
point 100 395 && press && release && point 100 422 && press && release

point 75 219 && press && release
step 20
point 500 380 && press
await titled pulling
point 700 380
step 20
record
release
read -r pixels x y < <(red "$picture")
expect "dragging pulls the particles" "$(mean "$particles" x) > 0.2"
expect "and the pixels" "$x > 550"

# The window itself, and not only what it saves. The panel is dark, and the backdrop is light.
import -window "$window" window.png
expect "the window shows the same" "($(red window.png | cut -d' ' -f2) - $x) ^ 2 < 25"
expect "the panel is there" "$(convert window.png -crop 300x200+20+20 -format '%[fx:mean]' info:) < 0.4"

xdotool key r
await titled "frame 0"
point 850 100 && press && point 750 100 && point 379 100 && release # Half a turn about the vertical.
xdotool key s
await test -e out/screenshot_001.png
read -r pixels x y < <(red out/screenshot_001.png)
expect "dragging the background orbits" "($x - 400) ^ 2 < 100"

xdotool key q
wait $viewer || fail "the viewer did not end cleanly"
