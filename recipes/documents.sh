#!/usr/bin/env bash
# For --pre: prints the text of a PDF or a word processor's document, and any other file as it is.
set -euo pipefail
shopt -s nocasematch

# The file is also on standard input, so no name can be taken for a flag or a URL.
as_text() {
    exec pandoc --from "$1" --to plain --wrap none
}

case $1 in
*.pdf) exec pdftotext -nopgbrk - - ;;
*.docx) as_text docx ;;
*.odt) as_text odt ;;
*.epub) as_text epub ;;
*.rtf) as_text rtf ;;
*) exec cat ;;
esac
