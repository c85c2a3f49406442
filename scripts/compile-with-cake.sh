#!/bin/sh
# The plain pipeline, as `brack-to-cake build` does it but without its conveniences:
#
#   Scheme --brack-to-cake--> CakeML --cake--> assembly --cc--> executable
#
# Usage: compile-with-cake.sh PROGRAM.scm EXECUTABLE [OPTION of the translator]...
# CAKE and BRACK_TO_CAKE name the two compilers, if they are not on the PATH.
set -eu

source=${1:?usage: compile-with-cake.sh PROGRAM.scm EXECUTABLE [OPTION]...}
executable=${2:?name the executable to make}
shift 2
translator=${BRACK_TO_CAKE:-brack-to-cake}
cake=$(command -v "${CAKE:-cake}") || { echo "cannot find cake: set CAKE" >&2; exit 3; }

work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
trap 'exit 130' INT TERM

"$translator" "$@" -o "$work/program.cml" -- "$source"

# Floating point needs Double. An old cake has none, or one without `floor`, and gets our stand-in in front of the program.
: > "$work/double.cml"
if grep -q 'Double\.' "$work/program.cml" && ! "$cake" --types < /dev/null 2>&1 | grep -q '^Double\.floor:'; then
    "$translator" support double > "$work/double.cml"
fi

cat "$work/double.cml" "$work/program.cml" | "$cake" > "$work/program.S"
test -s "$work/program.S" # Some releases of cake report an error and still end with status 0.

# Most programs need only CakeML's basis_ffi.c. Ours adds a clock, the environment and trigonometry.
"$translator" support c > "$work/brack_ffi.c"
cc -no-pie -o "$executable" "$(dirname "$cake")/basis_ffi.c" "$work/brack_ffi.c" "$work/program.S" -lm
