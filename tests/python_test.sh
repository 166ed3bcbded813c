#!/usr/bin/env bash
# Lays out the package as a wheel has it, away from the checkout, and runs pytest on that with the Python given second.
tests=$(cd "$(dirname "$0")" && pwd)
source "$tests/support.sh"
cmake --install "$(dirname "$sinew")" --component python --prefix "$PWD/site" >/dev/null
PYTHONPATH=$PWD/site PYTHONDONTWRITEBYTECODE=1 "$2" -m pytest -q -p no:cacheprovider "$tests/python" "${@:3}"
