#!/bin/sh
# Write every pinned file from pyproject.toml. Needs uv, and passes on arguments such as --upgrade.
set -eu
cd "$(dirname "$0")/.."

pin() {
    uv pip compile --quiet --custom-compile-command envs/pin.sh --python-version 3.11 --no-annotate \
        pyproject.toml --extra slurm --extra zarr "$@"
}
pin --universal -o envs/requirements.txt "$@"
pin --universal --extra test --extra lint --extra docs --extra grib -c envs/requirements.txt \
    -o envs/requirements-test.txt "$@"
# connection-pool is plain Python, and has no wheel.
pin --python-platform x86_64-manylinux2014 --only-binary :all: --no-binary connection-pool \
    -o envs/requirements-old.txt "$@"

{
    cat <<'YAML'
# Written by envs/pin.sh. Snakemake copies this file alone, so it repeats requirements.txt.
channels:
  - conda-forge
dependencies:
  # The newest that is supported, so that a job can read what any Snakemake process hands it.
  - python =3.13
  - pip
  - pip:
YAML
    sed -e '/^#/d' -e 's/^/      - /' envs/requirements.txt
} >envs/stormtail.yaml
