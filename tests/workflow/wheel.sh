#!/bin/bash
# Install stormtail into a new environment, and run a small study in an empty folder. Both paths have spaces.
#   tests/workflow/wheel.sh        from a wheel built here, borrowing the dependencies of .venv
#   tests/workflow/wheel.sh git    from `pip install git+file://...`, with dependencies of its own
set -euo pipefail

root=$(cd "$(dirname "$0")/../.." && pwd)
python=${PYTHON:-$root/.venv/bin/python}
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
new="$scratch/new environment"
commit=$(git -C "$root" rev-parse HEAD)
unset PYTHONPATH STORMTAIL_DATA
export PIP_QUIET=1 PIP_DISABLE_PIP_VERSION_CHECK=1

site_packages() { "$1" -c 'import sysconfig; print(sysconfig.get_path("purelib"))'; }

"$python" -m venv --without-pip "$new"
if [ "${1:-}" = git ]; then
    "$python" -m pip --python "$new/bin/python" install "git+file://${root// /%20}"
else
    "$python" -m pip wheel --no-deps --wheel-dir "$scratch" "$root"
    "$python" -m pip --python "$new/bin/python" install --no-deps "$scratch"/stormtail-*.whl
    # A path added like this brings its packages, but not its link to the checkout.
    site_packages "$python" >"$(site_packages "$new/bin/python")/dependencies.pth"
fi

package=$(site_packages "$new/bin/python")/stormtail
git -C "$root" ls-files Snakefile config.yaml envs workflow | while read -r file; do
    case $file in
        workflow/stormtail/*) copy=$package/${file#workflow/stormtail/} ;;
        *) copy=$package/bundled/$file ;;
    esac
    [ -f "$copy" ] || { echo "The installed package lacks $file" >&2; exit 1; }
done

mkdir "$scratch/empty folder"
cd "$scratch/empty folder"
export XDG_CACHE_HOME=$scratch/cache
"$new/bin/stormtail" --version
"$new/bin/stormtail" init
run() { "$new/bin/stormtail" run "$root/tests/workflow/small.yaml" --config selection=none; }
run
ls results/small/{report.html,posterior.nc,tables/parameters.csv} results/small/figures/fig{01..12}_*.png >/dev/null
grep -q "\"commit\": \"$commit" results/small/provenance.json
run 2>&1 | grep "Nothing to do"
# A job that is not forked is started by Snakemake, which does not quote Python's path.
rm results/small/tables/data_quality.md
STORMTAIL_FORK=0 "$new/bin/stormtail" run "$root/tests/workflow/small.yaml" results/small/tables/data_quality.md
echo "The installed package ran the whole study."
