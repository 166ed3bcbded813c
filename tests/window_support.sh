# Sourced by the tests that work the real window with the mouse and keys.
source "$(dirname "$0")/support.sh"
unset WAYLAND_DISPLAY
export XDG_STATE_HOME=$PWD/state

# A soft bar hangs from its top. In a recording, at 2 m from the camera, a metre is 500 pixels. In the window it is 412, and the
# middle of the view is at 618, 307.
cat >scene.json <<'END'
{"camera": {"position": [0, 0, 2], "target": [0, 0, 0]},
 "bodies": [{"name": "bar", "shape": {"box": [0.1, 0.6, 0.1]}, "spacing": 0.025, "position": [0.1, 0.1, 0], "color": [0.9, 0.1, 0.1],
             "material": {"young": 3e4, "damping": 20}, "pins": [{"min": [-1, 0.35, -1]}]}]}
END

await() {
  for _ in {1..600}; do "$@" && return; sleep 0.1; done
  fail "waited in vain for: $*, in \"$(xdotool getwindowname "$window")\", after: $(tail -n 3 messages)"
}
titled() { xdotool getwindowname "$window" | grep -q -- "$1"; }
said() { (($(grep -c -- "$1" messages) >= ${2:-1})); }
point() { xdotool mousemove --window "$window" "$1" "$2" sleep 0.3; }
press() { xdotool mousedown 1 sleep 0.3; }
release() { xdotool mouseup 1 sleep 0.3; }
click() { point "$1" "$2" && press && release; }
drag() { point "$1" "$2" && press && point "$3" "$4" && release; }
keys() { for key; do xdotool key "$key" sleep 0.3; done; }
enter() { xdotool type -- "$1" && sleep 0.2 && keys Return; }

# start ARGUMENTS...
start() {
  "$sinew" "$@" --paused --width 900 --height 600 --quality low --out out --export csv,png 2>messages &
  viewer=$!
  window=$(timeout 60 xdotool search --sync --name "Sinew: ")
  point 850 500
  xdotool windowfocus --sync "$window"
}

frame=0
shown_frame() { xdotool getwindowname "$window" | sed 's/.*frame \([0-9]*\).*/\1/'; }
step() {
  xdotool key --repeat "$1" --delay 70 period
  # Presses that fall within one drawn frame count once.
  until sleep 0.5; (($(shown_frame) >= frame + $1)); do xdotool key period; done
  # On a slow machine, the last presses may still be under way.
  until ((frame == $(shown_frame))); do frame=$(shown_frame) && sleep 0.5; done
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
