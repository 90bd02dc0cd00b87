# Runs the commands in the manual's console blocks:  tutorials.sh PROGRAM SOURCE_DIR
# What a block shows below a command must be its output, where a line "..." stands for any lines. A
# command must exit 0, or N if it ends in "# exits N", and must leave the manual's files as they are.
set -euo pipefail
program=$1 source=$2
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"
mkdir bin tests verify
ln -s "$program" bin/balfem
ln -s "$program" verify/run
cp -r "$source/docs" .
cp -r "$source/tests/data" tests
PATH=$work/bin:$PATH

command='' pattern='' count=0
check() {
  [[ -n $command ]] || return 0
  local expected=0 status=0 output
  [[ $command =~ \#\ exits\ ([0-9])$ ]] && expected=${BASH_REMATCH[1]}
  output=$(bash -c "$command" </dev/null) || status=$?
  # shellcheck disable=SC2053
  if [[ $status != "$expected" || (-n $pattern && $output$'\n' != $pattern) ]]; then
    printf '%s: %s\nexits %s and prints:\n%s\n' "$page" "$command" "$status" "$output"
    exit 1
  fi
  command='' pattern='' count=$((count + 1))
}

for page in "$source/README.md" "$source"/docs/*.md; do
  while IFS= read -r line; do
    case $line in
      '```'*) check ;;
      '$ '*) check && command=${line:2} ;;
      '...') pattern+='*' ;;
      *) pattern+=$(sed 's/[][*?\\(]/\\&/g' <<<"$line")$'\n' ;;
    esac
  done < <(sed -n '/^```console$/,/^```$/p' "$page")
done
diff -r docs "$source/docs"
((count > 0))
echo "$count commands print what the manual shows"
