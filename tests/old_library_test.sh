#!/usr/bin/env bash
# Configures the project against stand-ins for libraries that are too old, which it must refuse by name and version.
source "$(dirname "$0")/support.sh"
project=$(dirname "$0")/..

# refused MESSAGE FLAG
refused() {
  ! cmake -S "$project" -B build -DSINEW_CUDA=OFF -DSINEW_TESTS=OFF -U xsimd_DIR "$2" >/dev/null 2>message || fail "$2 was accepted"
  tr -s ' \n' ' ' <message | grep -q "$1" || fail "$2 gave: $(cat message)"
}

touch xsimdConfig.cmake
echo 'set(PACKAGE_VERSION 7.6.0)' >xsimdConfigVersion.cmake
refused "needs xsimd 8.1 or later, and this system has 7.6.0" -Dxsimd_DIR="$PWD"

printf '#!/bin/sh\necho "usage: glad --generator {c,d}"\n' >glad
chmod +x glad
refused "needs glad 2 or later, and this system has 1" -DGLAD_PROGRAM="$PWD/glad"
