#!/usr/bin/env bash
# A full disk, or a kill in the middle of a write, loses nothing that was written before it.
source "$(dirname "$0")/support.sh"

echo '{"bodies": [{"name": "b", "shape": {"sphere": 0.1}, "spacing": 0.03, "spin": [0, 90, 0]}]}' >scene.json
run() { "$sinew" run scene.json --backend cpu --export csv,obj,vtu,ply "$@"; }
run --out whole --frames 12

# carries_on FOLDER: all under a final name is whole, and the run can be finished from its checkpoint.
carries_on() {
  for file in "$1"/b_*.{csv,obj,vtu,ply}; do cmp "$file" "whole/${file#*/}" || fail "$file is not whole"; done
  awk -F, 'NR == 1 { columns = NF } NF != columns { exit 1 }' "$1/stats.csv" && [[ -z $(tail -c 1 "$1/stats.csv") ]] || fail "$1 has half a row"
  [[ -e $1/b_00005.vtu ]] || fail "$1 has lost a frame"
  run --out "$1" --frames 12 --resume "$1/checkpoint.sinew"
  cmp "$1/checkpoint.sinew" whole/checkpoint.sinew || fail "$1 ends differently"
}

# start FOLDER
start() {
  run --out "$1" --frames 5
  resume=(--out "$1" --frames 12 --resume "$1/checkpoint.sinew")
}

for file in b_00008.csv b_00008.obj b_00008.vtu checkpoint.sinew; do
  start "full_$file"
  ln -s /dev/full "full_$file/$file.part"
  ! run "${resume[@]}" 2>message || fail "a full disk went unnoticed"
  grep -q "$file: No space left" message || fail "the message is: $(cat message)"
  carries_on "full_$file"
done

# At a file's size limit, the system kills the writer. These end in a frame, and in the checkpoint.
for kilobytes in 8 $(($(stat -c %s whole/checkpoint.sinew) / 1024 - 1)); do
  start "killed_$kilobytes"
  ((kilobytes == 8)) && exports=(--export csv) || exports=()
  ! (ulimit -c 0 -f "$kilobytes"; exec "$sinew" run scene.json "${resume[@]}" "${exports[@]}") || fail "it was not killed"
  compgen -G "killed_$kilobytes/*.part" >/dev/null || fail "it was not killed in a write"
  carries_on "killed_$kilobytes"
done

# With the signal ignored, a write stops short instead, in the middle of a row.
status=0
message=$( (trap '' XFSZ; ulimit -f 2; exec "$sinew" run scene.json --out rows --frames 100) 2>&1) || status=$?
[[ $status == 1 && $message == *"stats.csv: File too large"* ]] || fail "status $status and: $message"
awk -F, 'NR == 1 { columns = NF } NF != columns { exit 1 }' rows/stats.csv && [[ -z $(tail -c 1 rows/stats.csv) ]] || fail "stats.csv has half a row"
expect "the rows before are kept" "$(wc -l <rows/stats.csv) > 10"
