# Installs the Python package offline, and uses it from outside the checkout:
#   install.sh folder|git|wheel SOURCE_DIR BUILD_DIR PYTHON
# The first way also runs the package's tests. To save minutes, the binary module is taken from
# BUILD_DIR; with BALFEM_FROM_SCRATCH=1, pip compiles everything as it does for a user.
set -euo pipefail
way=$1 source=$2 build=$3 python=$4
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"
[[ -n ${BALFEM_FROM_SCRATCH:-} ]] || export BALFEM_PREBUILT_DIR=$build
export PYTHONDONTWRITEBYTECODE=1

mkdir checkout
cp -r "$source"/{CMakeLists.txt,README.md,lib,verify} checkout
"$python" -m venv --system-site-packages --without-pip env
pip() { env/bin/python -m pip --isolated -q "$1" --no-index --no-build-isolation --no-deps "${@:2}"; }
case $way in
  folder) pip install ./checkout/verify/python ;;
  git)
    git -C checkout init -q -b main
    git -C checkout add .
    git -C checkout -c user.name=test -c user.email=test@example.invalid commit -qm sources
    pip install "git+file://$work/checkout#subdirectory=verify/python"
    ;;
  wheel)
    pip wheel ./checkout/verify/python
    pip install ./balfem-*.whl
    ;;
esac
rm -rf checkout

env/bin/python -c 'import balfem; print(balfem.reference(balfem.Problem(eps=1e-4, f="1/(1+25*(x-0.5)^2)")).at("eps").u)' |
  grep 1.69624890083618738889573508940e-02
[[ $way != folder ]] || env/bin/python -m pytest -q -p no:cacheprovider "$source/tests/python"
