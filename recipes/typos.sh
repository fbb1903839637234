#!/bin/bash
# Lists likely typos under some paths: near misses of the long words that those files use most.
# Usage: typos.sh DICTIONARY PATH...
set -euo pipefail
dictionary=$1
shift

# Words of the dictionary with eight letters or more, in lower case, that are used at least ten times.
common_words() {
    sgrep -oh --allow-no-match '[A-Za-z][a-z]{7,}' "$@" | tr '[:upper:]' '[:lower:]' | sort | uniq -c |
        awk '$1 >= 10 { print $2 }' | sgrep --allow-no-match -Fx -f "$dictionary"
}

near_misses() {
    sgrep --allow-no-match -i --subword -K1 --swaps -F -f <(common_words "$@") --except "$dictionary" --sort path \
        --format '{path}:{line}: {match} -> {pattern}' "$@"
}

# A near miss with anything but letters in it is code, and one that occurs more than three times is jargon.
near_misses "$@" | sgrep --allow-no-match ': [A-Za-z]+ -> [a-z]+$' |
    awk '{ row[NR] = $0; word[NR] = tolower($(NF - 2)); uses[word[NR]]++ }
         END { for (n = 1; n <= NR; n++) if (uses[word[n]] <= 3) print row[n] }'
