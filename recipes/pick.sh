#!/bin/bash
# Searches as you type, with fzf, and prints the PATH:LINE:TEXT that you pick. The closest lines come first.
# Usage: pick.sh [PATH...]
set -euo pipefail

paths=$(printf ' %q' "${@:-.}")
# fzf only shows the rows, and puts the query, quoted, in place of {q}.
SHELL=$BASH fzf --ansi --disabled --layout=reverse \
    --bind "start,change:reload:sgrep --top 50 -FHin --color=always --allow-no-match -e {q} --$paths" </dev/null
