#!/usr/bin/env bash
# Lints all Python, builds the wheel, and tests it and the viewer. Run from the repository's root.
set -euo pipefail

scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

if [[ -z ${VIRTUAL_ENV:-} ]]; then
    python3 -m venv "$scratch/venv"
    export VIRTUAL_ENV=$scratch/venv PATH=$scratch/venv/bin:$PATH
fi

install_chromium() {
    if [[ -n ${CHROMIUM:-} ]] || command -v chromium google-chrome >/dev/null; then return; fi
    local as_root=()
    ((EUID == 0)) || as_root=(sudo -n)
    "${as_root[@]}" apt-get update -qq
    "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive apt-get install -qq --no-install-recommends chromium >/dev/null
}

# The downloads run beside the build.
install_chromium &
chromium=$!
python -m pip install --quiet maturin
CARGO_PROFILE_RELEASE_OPT_LEVEL=1 MATURIN_PEP517_ARGS=--locked \
    python -m pip wheel --quiet --no-deps --no-build-isolation --wheel-dir "$scratch" .
wheel=$(echo "$scratch"/discplan-*.whl)
python -m pip install --quiet "${wheel}[test]"
python -m pip install --quiet --force-reinstall --no-deps "$wheel"
wait "$chromium"

ruff check .
ruff format --check .
mypy python
python -m pytest --quiet
