#!/usr/bin/env bash
# Checks that each folder of src/ includes only the folders above it in the table of docs/architecture.md,
# and that the public headers include nothing from src/.
set -euo pipefail
cd "$(dirname "$0")/.."

status=0
allowed="sinew|embedded"
for folder in $(sed -n 's,^| `\([a-z]*\)/` |.*,\1,p' docs/architecture.md); do
  allowed+="|$folder"
  ! grep -rnE '^#include "[a-z_]+/' "src/$folder" | grep -vE "#include \"($allowed)/" || status=1
done
! grep -rn '^#include "' include | grep -v '"sinew/' || status=1
! ls src | grep -vxE "$allowed|CMakeLists.txt" || status=1
((status == 0)) || echo "FAILED: those lines or folders do not follow the table in docs/architecture.md" >&2
exit $status
