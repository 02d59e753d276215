#!/usr/bin/env bash
# Tests the wheel as a user would meet it: installed in a fresh environment, away from the checkout.
set -euo pipefail
package=$(cd "$(dirname "$0")" && pwd)
away=$(mktemp -d)
trap 'rm -rf "$away"' EXIT
unset PYTHONPATH

python3 -m venv "$away/venv"
export PATH="$away/venv/bin:$PATH"
pip install --quiet --disable-pip-version-check --no-compile -r "$package/requirements-test.txt"

# After `cargo test`, only the bindings are left to compile.
cd "$package"
maturin build --profile dev --features as-tested --strip --compression-level 1 --out "$away"
pip install --quiet --disable-pip-version-check "$away"/velohop-*-abi3-*.whl
mypy velohop examples ../benches/python_matrix.py

cd "$away"
python -m mypy.stubtest velohop._native
pytest --quiet -p no:cacheprovider --config-file "$package/pyproject.toml" "$package/tests"
