# Runs the steps of .ci/run, and keeps the output, the time and the result of each.

logs=$(mktemp -d)
began=$(date +%s)
trap 'touch "$logs/over"; wait; rm -r "$logs"' EXIT
trap 'exit 130' INT TERM

# `since time` prints the minutes and seconds that have passed.
since() {
  seconds=$(($(date +%s) - $1))
  printf '%d:%02d' $((seconds / 60)) $((seconds % 60))
}

# `step name command...` runs the command, and then prints its output in one piece. It succeeds even if that failed.
step() (
  name=$1
  shift
  [ ! -e "$logs/over" ] || return 0
  start=$(date +%s)
  offset=$(since "$began")
  echo "=== $name began at $offset"
  if "$@" >"$logs/$name.log" 2>&1 </dev/null; then result=passed; else result=FAILED; fi
  took=$(since "$start")
  echo "=== $name $result in $took" >>"$logs/$name.log"
  flock "$logs" cat "$logs/$name.log"
  printf '%-22s %6s %6s  %s\n' "$name" "$offset" "$took" "$result" >>"$logs/summary"
  touch "$logs/$name.$result"
)

has_passed() {
  [ -e "$logs/$1.passed" ]
}

# `after name` waits until a step that runs in the background has ended, whatever its result.
after() {
  until has_passed "$1" || [ -e "$logs/$1.FAILED" ] || [ -e "$logs/over" ]; do sleep 1; done
}

# Repeats the end of each failed step's output, lists all steps, and fails if any did.
summarize() {
  failed=$(awk '$4 == "FAILED" { print $1 }' "$logs/summary")
  for name in $failed; do
    printf '\n=== The end of the output of %s\n' "$name"
    tail -n 80 "$logs/$name.log"
  done
  printf '\n%-22s %6s %6s\n' Step Began Took
  cat "$logs/summary"
  printf '\nCI took %s.\n' "$(since "$began")"
  [ -n "$failed" ] || return 0
  echo Failed: $failed
  return 1
}
