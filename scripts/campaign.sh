#!/bin/sh
# Runs random programs, and prints a shrunk program for each difference between two runs.
#
#   scripts/campaign.sh [PLACE:COUNT[:FIRST_SEED]]...
#
# PLACE is embedded (the machine and all four styles), optimised (-O against one-pass), cake, polyml, chez, or print
# to see the programs.
# With no arguments it runs the whole campaign. The status is 1 after a find, or if a tool is missing.
set -eu
cd "$(dirname "$0")/.."

[ $# -gt 0 ] || set -- embedded:100000 optimised:200000 chez:10000 polyml:2000 cake:2000

status=0
for part in "$@"; do
    case $part in
        *:*:*) ;;
        *:*) part=$part:0 ;;
        *) echo "usage: $0 [PLACE:COUNT[:FIRST_SEED]]..." >&2; exit 2 ;;
    esac
    CAMPAIGN=$part nice cargo test --quiet --lib long_campaign -- --ignored --nocapture || status=1
done
exit $status
