#!/usr/bin/env bash
# Searches one large file in blocks with GNU parallel, and prints the lines in file order.
# Further options for parallel, such as --sshlogin, go in the variable PARALLEL.
set -euo pipefail

if (($# < 2)); then
    echo "usage: [BLOCK=100M] $0 FILE SGREP_ARGUMENT..." >&2
    exit 2
fi
file=$1
shift
# A block without a match is no failure.
arguments=(--allow-no-match --label "$file" "$@")

# Compressed text, UTF-16 and UTF-32 cannot be cut at line feeds, so they are searched whole.
case $(od -An -tx1 -N4 <"$file" | tr -d ' ') in
1f8b* | 28b52ffd | 5?2a4d18 | fd377a58 | 425a683? | 5d0000* | 04224d18 | 02214c18 | fffe* | feff* | 0000feff)
    exec sgrep "${arguments[@]}" <"$file"
    ;;
esac

# Parallel rewrites {}, {3} and their kin even inside quotes. An empty '' after each brace hides them from it, and the
# shell then drops that.
command='sgrep --threads 1'
quote="'\\''" brace="{''"
for argument in "${arguments[@]}"; do
    argument=${argument//\'/"$quote"}
    command+=" '${argument//\{/"$brace"}'"
done

exec parallel --pipepart --arg-file "$file" --block "${BLOCK:-100M}" --keep-order --halt now,fail=1 "$command"
