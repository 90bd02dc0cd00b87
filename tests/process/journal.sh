# A study that is killed, or runs out of room, resumes with the same result:  journal.sh BALFEM
set -euo pipefail
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"
study=("$1" study --example two-layer --eps 1e-2,1e-4,1e-6 --p 3..5 --N 16..512 --format json)
"${study[@]}" >expected.json

"${study[@]}" --journal killed >/dev/null &
until [[ -e killed && $(wc -l <killed) -ge 3 ]]; do sleep 0.01; done
kill -KILL $! 2>/dev/null || true
wait $! || true
kept=$(($(wc -l <killed) - 1))
"${study[@]}" --journal killed 2>said | cmp - expected.json
grep -E "resuming with ($kept|$((kept + 1))) of 54 rows" said

status=0
(ulimit -f 8 && exec "${study[@]}" --journal full >/dev/null 2>said) || status=$?
[[ $status == 2 ]]
grep 'rows in it are kept' said
"${study[@]}" --journal full 2>said | cmp - expected.json
grep 'resuming with' said

# A save that fails leaves the old file whole, and nothing else behind.
mkdir saves
echo old >saves/reference
(ulimit -f 1 && exec "$1" reference --f 1 --save saves/reference >/dev/null 2>said) && exit 1
grep 'cannot be written' said
[[ $(ls saves) == reference && $(cat saves/reference) == old ]]
