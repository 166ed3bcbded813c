#!/usr/bin/env bash
# Drops tensile tests on the real window. The Python given second does the dropping.
tests=$(cd "$(dirname "$0")" && pwd)
python=$2
source "$(dirname "$0")/window_support.sh"
start scene.json
drop() { point "$1" "$2" && timeout 60 "$python" "$tests/drop_file.py" "$window" "$@"; }

# The stress is that of A3, with an s0 of 40 kPa.
awk 'BEGIN { print "Strain (%);Stress (kPa)"; for (s = 1; s < 2.01; s += 0.1) print 100 * (s - 1) ";" 40 * (s ^ 3 - s ^ -3) / 3 }' | tr . , >test.csv

click 100 77 # The world is selected.
drop 450 400 test.csv
await said "drop it on the body"
drop 659 266 test.csv
await said "The fit's error"
keys ctrl+s
await said "Saved out/scene_001.json"
material() { "$python" -c "import json; print(json.load(open('out/scene_001.json'))['bodies'][0]['material']['$1'])"; }
expect "the body under the pointer gets the law" "($(material s0) - 40000) ^ 2 < 10 ^ 2"
expect "and keeps its damping" "$(material damping) == 20"

import -window "$window" window.png
dots=$(convert window.png -crop 310x100+8+410 -fuzz 8% -fill black +opaque '#5ab4fa' -threshold 1% \
  -define connected-components:verbose=true -connected-components 8 null: | grep -c '(255')
expect "the measurements are drawn, in sight" "$dots >= 9 && $dots <= 11"
keys q
wait $viewer || fail "the viewer did not end cleanly: $(tail -n 30 messages)"
