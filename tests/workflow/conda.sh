#!/bin/bash
# Run a small study with `--sdm conda`, and see that it gives the draws of a run without. Takes some minutes.
# It uses the conda on the PATH, or else lets micromamba fetch one from conda-forge.
set -euo pipefail

root=$(cd "$(dirname "$0")/../.." && pwd)
python=${PYTHON:-$root/.venv/bin/python}
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cd "$scratch"

if ! command -v conda >/dev/null; then
    micromamba create --quiet --yes --prefix "$scratch/conda" --override-channels --channel conda-forge conda
    export PATH=$scratch/conda/condabin:$PATH
fi
printf 'channels: [conda-forge]\nchannel_priority: strict\n' >condarc
export CONDARC=$scratch/condarc
conda --version

run() { "$python" -P -m stormtail run "$root/tests/workflow/small.yaml" "$@"; }
run --directory with --sdm conda
run --directory with --sdm conda 2>&1 | grep "Nothing to do"
run --directory without results/small/posterior.nc

# The job that wrote this record names its own Python.
version=$(with/.snakemake/conda/*_/bin/python -c 'import platform; print(platform.python_version())')
grep "\"python\": \"$version\"" with/results/small/provenance.json

"$python" - <<'PYTHON'
import xarray as xr

draws = [xr.load_dataset(f"{name}/results/small/posterior.nc", group="posterior") for name in ("with", "without")]
xr.testing.assert_identical(*draws)
PYTHON
echo "Under conda, the study gave the same draws."
