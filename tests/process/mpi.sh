# Local ranks give the result of one process, and end cleanly on bad input:  mpi.sh BALFEM MPIRUN
set -euo pipefail
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"
# For Open MPI: more ranks than cores, no network, and containers that only have root.
export OMPI_MCA_rmaps_base_oversubscribe=1 PRTE_MCA_rmaps_default_mapping_policy=:oversubscribe
export OMPI_MCA_pml=ob1 OMPI_MCA_btl=^tcp,openib OMPI_MCA_oob_tcp_if_include=lo OMPI_MCA_plm_rsh_agent=
export OMPI_ALLOW_RUN_AS_ROOT=1 OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1
study=("$1" study --example two-layer --eps 1e-2,1e-6 --N 8..128 --precision double,40 --format json)
"${study[@]}" >expected.json

for ranks in 1 3; do
  timeout 120 "$2" -n $ranks "${study[@]}" --journal journal$ranks | cmp - expected.json
done
head -n 8 journal3 >part
timeout 120 "$2" -n 2 "${study[@]}" --journal part 2>said | cmp - expected.json
grep 'resuming with 7 of 20 rows' said

refused() {
  local status=0
  timeout 120 "$mpirun" -n 3 "${@:2}" >/dev/null 2>said || status=$?
  [[ $status == 2 && $(grep -c "$1" said) == 1 ]]
}
mpirun=$2
refused 'another study' "${study[@]}" --p 4 --journal part
refused 'GiB of memory' "$1" study --f 1 --eps 0.1,0.2,0.3 --N 16000000 --p 40
refused 'unknown function' "$1" study --f 'sinn(x)'
