#!/usr/bin/env bash
# Installs and packages the build in the folder given second, and uses both from elsewhere.
source "$(dirname "$0")/support.sh"
build=$2
example=$(dirname "$0")/../docs/example
unset DISPLAY WAYLAND_DISPLAY

cmake --install "$build" --prefix "$PWD/prefix" >/dev/null
cpack --config "$build/CPackConfig.cmake" -B packages >/dev/null
dpkg-deb --extract packages/sinew_*.deb unpacked
dpkg-deb --field packages/sinew_*.deb Depends | grep -q libtbb || fail "the package does not list what it needs"

for root in prefix unpacked/usr; do
  "$root/bin/sinew" run sausage --out "out/$root" --frames 2 --export png --width 160 --height 120
  expect "$root draws a scene from its gallery" "$(red "out/$root/frame_00002.png" | cut -d' ' -f1) > 100"
  grep -q critical_stretch "$root/share/sinew/scene.schema.json" || fail "$root has no schema"
done

if [[ $(uname -m) == x86_64 ]]; then
  for processor in core2duo Haswell; do
    qemu-x86_64 -cpu $processor prefix/bin/sinew run --out $processor --frames 2 --export csv --set bodies.0.particles=300 2>messages ||
      fail "it does not run on a $processor: $(cat messages)"
    expect "the bear falls on a $processor" \
      "($(mean $processor/bear_00000.csv y) - $(mean $processor/bear_00002.csv y) - 9.81 / 1800) ^ 2 < 0.001 ^ 2"
  done
fi

cmake -S "$example" -B example -DCMAKE_PREFIX_PATH="$PWD/prefix" >/dev/null
cmake --build example >/dev/null
[[ $(example/halves) == "2 pieces, 0.1 m above the floor" ]] || fail "the example says: $(example/halves)"

cmake -S "$(dirname "$0")/former_headers" -B former -DCMAKE_PREFIX_PATH="$PWD/prefix" >/dev/null
cmake --build former >/dev/null
said=$(former/former_headers)
[[ $said == "2 pieces, then 1; 2 kg at 2000 kg/m3" ]] || fail "the program for release 0.1 says: $said"

for header in prefix/include/sinew/*.h; do
  c++ -std=c++20 -fsyntax-only -Iprefix/include -x c++ - <<<"#include <sinew/${header##*/}>" || fail "$header does not stand alone"
done
