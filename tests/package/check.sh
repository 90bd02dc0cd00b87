# Uses balfem from outside its checkout:  check.sh install|fetch|deb SOURCE_DIR BUILD_DIR
set -euo pipefail
way=$1 source=$2 build=$3
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"

case $way in
  install)
    cmake --install "$build" --prefix "$work/first" >/dev/null
    mv first prefix
    ;;
  deb)
    command -v dpkg-shlibdeps >/dev/null || exit 77
    cpack --config "$build/CPackConfig.cmake" -B "$work/cpack" >/dev/null
    dpkg-deb --field cpack/balfem_*.deb Depends | grep libmpfr
    dpkg-deb --extract cpack/balfem_*.deb unpacked
    mv unpacked/usr prefix
    ;;
  fetch)
    mkdir repository
    cp -r "$source/CMakeLists.txt" "$source/lib" repository
    git -C repository init -q -b main
    git -C repository add .
    git -C repository -c user.name=test -c user.email=test@example.invalid commit -qm sources
    ;;
esac

if [[ $way == fetch ]]; then
  found=-DBALFEM_GIT_URL=file://$work/repository
else
  found=-DCMAKE_PREFIX_PATH=$work/prefix
  prefix/bin/balfem verify coercivity convergence --p 3 | grep '2 proved, 0 observed'
  prefix/bin/balfem solve --problem prefix/share/doc/balfem/docs/examples/tank.toml | grep -- -5.697163488e+04
fi
mkdir consumer
cp "$source/tests/package/CMakeLists.txt" "$source"/docs/examples/{certified_reference,check_estimate}.cpp consumer
cmake -S consumer -B consumer/build -G Ninja "$found" >/dev/null
cmake --build consumer/build -j 2
consumer/build/consumer | grep 4.74041964878436113071981182744e-01
[[ $way == fetch ]] || consumer/build/check_estimate
