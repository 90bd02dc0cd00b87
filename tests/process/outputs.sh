# What only a whole process shows of its output and its memory:  outputs.sh BALFEM
set -euo pipefail
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"

# A reader that has gone costs no file.
"$1" reference --f 1 --save piped.json | true
"$1" reference --load piped.json >/dev/null

# A stream is appended to, and never replaced.
echo earlier >log
"$1" reference --f 1 --save /dev/stdout >>log
[[ $(head -n 1 log) == earlier ]]
grep -q 'balfem reference' log
grep -q 'correctly rounded' log
status=0
"$1" reference --f 1 --save log >>log 2>said || status=$?
[[ $status == 2 && $(head -n 1 log) == earlier ]]
grep 'where this run prints' said

# Memory runs out within FLINT or GMP in the first two, and in a vector in the last.
for command in 'constants --N 64 --p 40 --precision 5000' 'solve --f 1 --N 65536 --precision 5000' \
  'solve --f 1 --N 4194304'; do
  status=0
  (ulimit -v 150000 && exec "$1" $command --threads 1 >/dev/null 2>said) || status=$?
  [[ $status == 2 ]]
  grep 'not enough memory' said
done
