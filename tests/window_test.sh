#!/usr/bin/env bash
# Works the real window with the mouse and keys, then checks the particles and the pixels that it recorded.
source "$(dirname "$0")/window_support.sh"
start scene.json
step 30
record
soft_height=$(mean "$particles" y)
read -r pixels x soft_y < <(red "$picture")
expect "the bar is drawn where it hangs" "$pixels > 14000 && ($x - 500) ^ 2 < 25"
expect "it has sagged" "$soft_height < 0.075"
expect "frames are recorded at simulation time" \
  "$(awk -F, 'NR > 2 && ($2 - time - 1 / 60) ^ 2 > 1e-18 { ++bad } { time = $2 } END { print bad + 0 }' "$folder/stats.csv") == 0"
expect "each frame has its picture" "$(ls "$folder"/*.png | wc -l) == $(wc -l <"$folder/stats.csv") - 1"

drag 30 271 170 271 # Far up the field of Young's modulus.
step 20
record
read -r pixels x y < <(red "$picture")
expect "stiffened, it hangs at its rest length" "($(mean "$particles" y) - 0.1) ^ 2 < 0.002 ^ 2"
expect "and is drawn shorter" "$y < $soft_y - 8"

click 100 77 && click 100 349 && click 100 439 # The world, and the fourth solver on its list.
record
expect "the explicit solver takes over, in its own short steps" "$(mean "$folder/stats.csv" steps) > 100"
expect "with the same answer" "($(mean "$particles" y) - 0.1) ^ 2 < 0.002 ^ 2"
keys ctrl+z ctrl+z # The solver, and the stiffness.
click 100 97

step 20
point 660 370 && press
await titled pulling
point 825 370
step 20
record
release
read -r pixels x y < <(red "$picture")
expect "dragging pulls the particles" "$(mean "$particles" x) > 0.2"
expect "and the pixels" "$x > 550"

# The window itself, and not only what it saves. The panel is dark, and the backdrop is light.
import -window "$window" window.png
convert window.png -crop +336+0 +repage view.png
expect "the window shows the same" "($(red view.png | cut -d' ' -f2) + 336 - 618 - 0.824 * ($x - 450)) ^ 2 < 25"
expect "the panel is there" "$(convert window.png -crop 300x200+20+60 -format '%[fx:mean]' info:) < 0.4"

xdotool key r
await titled "frame 0"
point 850 100 && press && point 750 100 && point 462 100 && release # Half a turn about the vertical.
xdotool key s
await test -e out/screenshot_001.png
read -r pixels x y < <(red out/screenshot_001.png)
expect "dragging the background orbits" "($x - 400) ^ 2 < 100"

# The lower half is pinned, and the bar is cut above that.
keys f n
frame=0
click 660 332
step 1
xdotool key k
point 590 225 && press && point 660 229 && point 730 233 && release
step 12
record
expect "a stroke cuts the bar in two" "$(mean "$folder/stats.csv" pieces) == 2"
expect "the new pin holds the lower piece" "$(mean "$particles" y) > 0.07"
xdotool key ctrl+s
await test -e out/scene_001.json
"$sinew" info out/scene_001.json --json | grep -q '"pins": 2' || fail "the saved scene lacks the new pin"

xdotool key n
click 660 332
step 18
record
expect "unpinned, it falls" "$(mean "$particles" y) < -0.05"
click 336 560 # The start of the timeline.
await titled "frame 0"
frame=0
record
expect "rewinding mends it" "$(mean "$folder/stats.csv" pieces) == 1"

xdotool key m
await titled recording
step 4
xdotool key m
printf -v video out/recording_%03d/video.mp4 $((++takes))
await said "Saved ${video%/*}"
expect "the video has frames" "$(ffprobe -v error -show_entries stream=nb_frames -of csv=p=0 "$video") >= 5"

# A broken file leaves the old scene running, and a mended one is loaded.
cp scene.json good.json
sed -i 's/"young"/"yuong"/' scene.json
await said yuong
titled "frame $frame" || fail "a wrong scene replaced the good one"
sed 's/\[0.1, 0.1, 0\]/[0.3, 0.1, 0]/' good.json >scene.json
await titled "frame 0"
xdotool key s
await test -e out/screenshot_002.png
expect "the changed file is loaded" "($(red out/screenshot_002.png | cut -d' ' -f2) - 600) ^ 2 < 100"

xdotool key q
wait $viewer || fail "the viewer did not end cleanly"
