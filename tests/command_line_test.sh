#!/usr/bin/env bash
source "$(dirname "$0")/support.sh"
unset DISPLAY WAYLAND_DISPLAY

# refused WORD ARGUMENTS...
refused() {
  local status=0
  "$sinew" "${@:2}" 2>message || status=$?
  [[ $status == 2 ]] && grep -q -- "$1" message || fail "${*:2} gave status $status and: $(cat message)"
}

cat >scene.json <<'EOF'
{"camera": {"position": [0, 0.5, 2], "target": [0, 0.5, 0]}, "colliders": [{"shape": {"plane": [0, 1, 0]}}],
 "bodies": [{"name": "ball", "shape": {"sphere": 0.1}, "spacing": 0.025, "position": [0, 0.8, 0], "color": [0.9, 0.1, 0.1]}]}
EOF
"$sinew" run scene.json --out out --frames 20 --export csv,obj,png --width 320 --height 240
expect "a row for each frame" "$(wc -l <out/stats.csv) == 22"
expect "free fall" "($(mean out/ball_00020.csv y) - (0.8 - 9.81 / 18)) ^ 2 < 0.002 ^ 2"

# At 2 m, a metre is 200 pixels.
read -r pixels x y < <(red out/frame_00000.png)
expect "the ball's size in the picture" "($pixels / (3.1416 * 20 ^ 2) - 1) ^ 2 < 0.1 ^ 2"
expect "its place" "($x - 160) ^ 2 + ($y - 60) ^ 2 < 9"
read -r pixels x y < <(red out/frame_00020.png)
expect "its place later" "($x - 160) ^ 2 + ($y - 169) ^ 2 < 9"

"$sinew" info out/ball_00020.obj --json >info.json
grep -q '"closed": true' info.json || fail "the exported surface is not closed"
expect "the exported volume" "($(sed -n 's/.*"volume": \(.*\),/\1/p' info.json) / 0.0041888 - 1) ^ 2 < 0.001 ^ 2"

"$sinew" run out/ball_00000.obj --out bare --frames 40 --export csv --set bodies.0.particles=500
expect "a bare mesh lands on the floor" "($(mean bare/ball_00000_00040.csv y) - 0.28) ^ 2 < 0.08 ^ 2"

printf 'v 0 0 0\nv 1 0 0\nv 1 0 1\nv 0 0 1\nf 1 2 3 4\n' >square.obj
"$sinew" run square.obj --out square --frames 1 2>&1 | grep "runs as cloth" || fail "an open mesh did not say what it runs as"
refused "encloses no volume" run square.obj --out other --as solid
"$sinew" info square.obj --as collider | grep -E "colliders +2" || fail "the mesh is not a collider"
refused "only with a mesh" run scene.json --out other --as cloth
for _ in 1 2; do "$sinew" run beams --out beams --frames 0 --overwrite; done

refused "earlier run" run scene.json --out out
"$sinew" run scene.json --out out --frames 1 --export csv --overwrite
[[ ! -e out/ball_00002.csv ]] || fail "an earlier run's frames are mixed in"
refused "absent.obj" info scene.json --set 'bodies.0.shape={"mesh": "absent.obj"}'
refused "absent.json" run absent.json --out other
refused "--frames" run scene.json --out other --frames -1
refused "gif" run scene.json --out other --export gif

mkdir no_ffmpeg && ln -s "$(command -v grep)" no_ffmpeg/
PATH=$PWD/no_ffmpeg refused "apt install ffmpeg" run scene.json --out film --export mp4
[[ ! -e film ]] || fail "a refused run made its folder"

# Ctrl-C leaves a checkpoint, and carrying on from it in the same folder gives what one run would have.
"$sinew" run scene.json --out whole --frames 400 --export csv
cut -d, -f1-10 whole/stats.csv >whole.csv
env --default-signal=INT "$sinew" run scene.json --out parts --frames 400 --export csv --threads 1 &
until [[ -e parts/ball_00005.csv ]]; do sleep 0.01; done
kill -INT $!
! wait $! || fail "the run was not interrupted"
"$sinew" run scene.json --out parts --frames 400 --export csv --resume parts/checkpoint.sinew
cut -d, -f1-10 parts/stats.csv | cmp - whole.csv || fail "stats.csv differs after resuming"
for file in ball_00400.csv checkpoint.sinew; do cmp parts/$file whole/$file || fail "$file differs after resuming"; done
refused "earlier run" run scene.json --out whole --frames 500 --resume parts/checkpoint.sinew
refused "raise --frames" run scene.json --out other --frames 3 --resume parts/checkpoint.sinew
refused "other particles" run scene.json --out other --frames 500 --resume parts/checkpoint.sinew --set bodies.0.spacing=0.03

"$sinew" selftest --backend scalar >report
grep -q "^CUDA " report && grep -Eq "^cutting +0.0e\+00$" report && grep -q "^cube of 8000 particles  *[0-9]" report && grep -q "All agree" report || fail "the report is: $(cat report)"
