#!/usr/bin/env bash
# Makes the Windows packages, and runs them under Wine beside a Linux build of the same source.
# Usage: tools/lib/windows/check.sh [PYTEST OPTION...]
set -euo pipefail
cd "$(dirname "$0")/../../.."
. tools/lib/common.sh
. tools/lib/windows/toolchain.sh
. tools/lib/windows/recipes.sh

run_on_linux() {
  install_packages "${BUILD_PACKAGES[@]}" "${PICTURE_PACKAGES[@]}" python3-scipy libgtest-dev libgimp-3.0-dev
  TARGETS='plugin/command/rubbersheet plugin/gegl/rubbersheet-warp.so' \
    build_in build/debian13 -Dwerror=true -Dtests=true -Dgimp=enabled
  rm -rf build/windows
  RUBBERSHEET_BUILD=build/debian13 PYTHONPATH=tests/lib python3 tests/windows/linux_results.py
}

run_under_wine() {
  install_packages wine wine64 python3-pytest python3-numpy python3-pil
  step console
  cross_build tests/core-tests.exe tests/editor-tests.exe tests/rubbersheet-driver.exe
  RUBBERSHEET_BUILD=$BUILD RUBBERSHEET_WINDOWS_HOST=$HOST \
    python3 -m pytest -q -o 'python_files=check_*.py' tests/windows "$@"
}

case ${1:-} in
  --on-linux) run_on_linux ;;
  --under-wine) run_under_wine "${@:2}" ;;
  *)
    tools/package windows
    tools/in-debian13 tools/lib/windows/check.sh --on-linux
    tools/lib/in-debian trixie "$(cache_folder)/windows" tools/lib/windows/check.sh --under-wine "$@"
    ;;
esac
