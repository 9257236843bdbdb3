#!/usr/bin/env bash
# Installs the Python package into a fresh environment and solves a MIQP with it, once source and build are gone.
#
#   python.sh wheel|pip-git WORK_FOLDER
#
# SOURCE names the git repository to build from; the default is this checkout.
set -euo pipefail
source=${SOURCE:-$(git -C "$(dirname "${BASH_SOURCE[0]}")" rev-parse --show-toplevel)}
mkdir -p "$2"
work=$(mktemp -d "$(cd "$2" && pwd)/python-XXXX")
trap 'rm -rf "$work"' EXIT
cd "$work"
unset PYTHONPATH LD_LIBRARY_PATH

# With the flags and the relative paths of ./run's build, the compiler cache serves the library's objects.
mkdir scratch
export TMPDIR=$work/scratch CCACHE_BASEDIR=$work CCACHE_NOHASHDIR=1 SKBUILD_BUILD_DIR=build
export CMAKE_BUILD_PARALLEL_LEVEL=${JOBS:-$(getconf _NPROCESSORS_ONLN)}
export CXX=${CXX:-c++} CMAKE_ARGS=${BRANCHWORK_WERROR:+-DBRANCHWORK_WERROR=ON}
if command -v ccache >/dev/null; then export CMAKE_CXX_COMPILER_LAUNCHER=ccache; fi
export PIP_QUIET=1 PIP_DISABLE_PIP_VERSION_CHECK=1

python3 -m venv venv
case $1 in
  wheel)
    git clone --quiet "$source" scratch/source
    venv/bin/pip wheel --no-deps --wheel-dir wheels scratch/source
    venv/bin/pip install wheels/branchwork-*.whl
    ;;
  pip-git) venv/bin/pip install "git+file://$source" ;;
  *) echo "python.sh: name wheel or pip-git" >&2 && exit 2 ;;
esac
rm -rf scratch

venv/bin/python - <<'END'
import re
from pathlib import Path

import branchwork as bw

model = bw.Model()
model.add_variables(2, upper=5, type="integer")
model.add_constraints([[1, 1]], upper=3)
model.minimize([-5, -7], [[2, 0], [0, 2]])
result = bw.solve(model)
assert (result.status, result.objective, list(result.x)) == ("optimal", -14, [1, 2]), result
bw.write_model(model, "miqp.mps")

package = Path(bw.__file__).resolve().parent
assert package.is_relative_to(Path("venv").resolve()), package
assert (package / "py.typed").exists() and (package / "_core.pyi").exists()
# These come with the package, so the machine needs none of them.
loaded = set(re.findall(r"/\S*/lib(?:branchwork|tbb|fmt|hwy|metis|nauty)\.so\S*", Path("/proc/self/maps").read_text()))
assert len(loaded) >= 2 and all(Path(file).is_relative_to(package) for file in loaded), loaded
END
venv/bin/branchwork solve miqp.mps | grep '^Objective  -14$'
