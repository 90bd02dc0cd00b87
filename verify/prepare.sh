# Sourced by the project's scripts: installs missing packages and builds. All it prints goes to
# standard error. BALFEM_BUILD_DIR moves the build folder; BALFEM_CMAKE_ARGS is passed to CMake.

root=$(readlink -f "${BASH_SOURCE[0]}")
root=${root%/*/*}
build=${BALFEM_BUILD_DIR:-$root/build}
if [[ -z ${BALFEM_BUILD_DIR:-} && ! -w $root ]]; then
  build=${XDG_CACHE_HOME:-$HOME/.cache}/balfem/$(printf %s "$root" | cksum | cut -d' ' -f1)
fi
stamp=$build/program-stamp

# "arb" stands for whichever package has it: FLINT 3, or Arb beside FLINT 2.
program_packages=(g++ cmake ninja-build libboost-dev libeigen3-dev libgmp-dev libmpfr-dev arb
  libtbb-dev libfmt-dev libcli11-dev nlohmann-json3-dev libtomlplusplus-dev)

is_installed() {
  if [[ $1 == arb ]]; then
    [[ -e /usr/include/arb.h || -e /usr/include/flint/arb.h ]]
  else
    [[ $(dpkg-query -W -f '${db:Status-Status}' "$1" 2>/dev/null) == installed* ]]
  fi
}

apt_install() {
  local as_root=() packages=("$@") arb=libflint-arb-dev flint
  ((EUID == 0)) || as_root=(sudo)
  "${as_root[@]}" apt-get update -qq || true
  flint=$(LC_ALL=C apt-cache policy libflint-dev | awk '/Candidate/ { print $2 }')
  if [[ $flint == [0-9]* ]] && dpkg --compare-versions "$flint" ge 3; then arb=libflint-dev; fi
  "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive \
    apt-get install -y -qq --no-install-recommends "${packages[@]/#arb/$arb}"
}

require_packages() {
  local missing=() package
  needed_packages=("$@")
  command -v apt-get >/dev/null || return 0
  for package; do is_installed "$package" || missing+=("$package"); done
  ((${#missing[@]} > 0)) || return 0
  echo "balfem: installing with apt: ${missing[*]}" >&2
  apt_install "${missing[@]}" >&2 </dev/null ||
    echo "balfem: that failed; trying with what is installed" >&2
}

# As many compilers as there are cores, each with 1.5 GB of memory.
job_count() {
  local cores memory
  cores=$(getconf _NPROCESSORS_ONLN)
  memory=$(awk '/MemAvailable/ { print int($2 / 1500000) }' /proc/meminfo 2>/dev/null || true)
  echo $((${memory:-cores} < cores ? (memory > 0 ? memory : 1) : cores))
}

# build_target TARGET [CMAKE_ARGUMENT...]
build_target() {
  local target=$1 arguments
  shift
  read -ra arguments <<<"${BALFEM_CMAKE_ARGS:-}"
  arguments+=("$@")
  mkdir -p "$build"
  (
    if command -v flock >/dev/null; then flock 9; fi
    rm -f "$stamp"
    # A build folder that was copied along with the sources still points at the old ones.
    grep -qsxF "CMAKE_HOME_DIRECTORY:INTERNAL=$root" "$build/CMakeCache.txt" ||
      rm -f "$build/CMakeCache.txt" "$build/build.ninja"
    if [[ ! -e $build/build.ninja || ${#arguments[@]} -gt 0 ]] &&
      ! cmake -S "$root" -B "$build" -G Ninja --log-level=WARNING "${arguments[@]}"; then
      echo "balfem: the build needs these packages (Debian's names; arb is FLINT 3," \
        "or libflint-arb-dev): ${needed_packages[*]}"
      exit 1
    fi
    ninja -C "$build" -j "$(job_count)" "$target" |
      { grep --line-buffered -vE '^ninja: (Entering|no work)|Re-checking globbed' || true; }
  ) 9>"$build/lock" >&2 </dev/null || exit 4
}
