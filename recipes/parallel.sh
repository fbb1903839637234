#!/usr/bin/env bash
# Searches one large, uncompressed file in blocks with GNU parallel, and prints the lines in file order.
# Further options for parallel, such as --sshlogin, go in the variable PARALLEL.
set -euo pipefail

if (($# < 2)); then
    echo "usage: [BLOCK=100M] $0 FILE SGREP_ARGUMENT..." >&2
    exit 2
fi
file=$1
shift

# Parallel would expand {} and its kin inside a pattern, so they get names that no pattern has. A block without a
# match is no failure, but a real error ends the run with sgrep's status.
exec parallel --pipepart --arg-file "$file" --block "${BLOCK:-100M}" --keep-order --halt now,fail=1 \
    --quote sgrep --threads 1 --allow-no-match "$@"
