# Sourced by the tests that drive the built program, whose path is their argument.
set -euo pipefail
export LC_ALL=C
sinew=$1
cd "$(mktemp -d)"
trap 'kill $(jobs -p) 2>/dev/null || true; rm -rf "$PWD"' EXIT

fail() { echo "FAILED: $*" >&2; exit 1; }

# expect WHAT CONDITION, where the condition is arithmetic for awk
expect() { awk "BEGIN { exit !($2) }" || fail "$1: $2"; echo "ok: $1: $2"; }

# mean FILE COLUMN, of a CSV file
mean() { awk -F, -v name="$2" 'NR == 1 { while ($++c != name && c <= NF); next } { sum += $c } END { print sum / (NR - 1) }' "$1"; }

# red PICTURE: how many pixels are clearly red, and their mean x and y
red() {
  convert "$1" -depth 8 -compress none ppm:- | awk '
    NR == 2 { width = $1 }
    NR > 3 { for (k = 1; k <= NF; ++k) { rgb[n % 3] = $k
      if (n % 3 == 2 && rgb[0] > 1.6 * rgb[1] + 20) { ++count; x += int(n / 3) % width; y += int(n / 3 / width) }; ++n } }
    END { print count + 0, int(x / (count + !count)), int(y / (count + !count)) }'
}
