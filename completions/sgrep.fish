complete -c sgrep -s e -d 'Search for PATTERN' -x
complete -c sgrep -l regexp -d 'Search for PATTERN' -x
complete -c sgrep -s f -d 'Read patterns from FILE, one a line' -r -F
complete -c sgrep -l file -d 'Read patterns from FILE, one a line' -r -F
complete -c sgrep -s F -d 'Take patterns as literal strings'
complete -c sgrep -l fixed-strings -d 'Take patterns as literal strings'
complete -c sgrep -l no-fixed-strings -d 'Undo --fixed-strings'
complete -c sgrep -s E -d 'Take patterns as POSIX extended regular expressions'
complete -c sgrep -l extended-regexp -d 'Take patterns as POSIX extended regular expressions'
complete -c sgrep -s G -d 'Take patterns as POSIX basic regular expressions'
complete -c sgrep -l basic-regexp -d 'Take patterns as POSIX basic regular expressions'
complete -c sgrep -s P -d 'Use the default syntax, which is like Perl\'s and has gaps'
complete -c sgrep -l perl-regexp -d 'Use the default syntax, which is like Perl\'s and has gaps'
complete -c sgrep -s i -d 'Ignore case'
complete -c sgrep -l ignore-case -d 'Ignore case'
complete -c sgrep -l no-ignore-case -d 'Mind case'
complete -c sgrep -s S -d 'Ignore case if the patterns have literal text, and none of it is upper-case'
complete -c sgrep -l smart-case -d 'Ignore case if the patterns have literal text, and none of it is upper-case'
complete -c sgrep -s w -d 'Match only spans with no word character on either side'
complete -c sgrep -l word-regexp -d 'Match only spans with no word character on either side'
complete -c sgrep -l subword -d 'As -w, but a word also ends at _, between a letter and a digit, and before a capital that follows a small letter'
complete -c sgrep -l no-subword -d 'Undo --subword'
complete -c sgrep -s x -d 'Match only whole lines'
complete -c sgrep -l line-regexp -d 'Match only whole lines'
complete -c sgrep -l multiline -d 'Let matches and errors cross line breaks'
complete -c sgrep -l no-multiline -d 'Undo --multiline'
complete -c sgrep -l record-start -d 'Begin a record at each line that matches PATTERN, and take records in place of lines' -x
complete -c sgrep -l multiline-dotall -d 'With --multiline, let '
complete -c sgrep -l no-multiline-dotall -d 'Undo --multiline-dotall'
complete -c sgrep -l no-unicode -d 'Take each byte as a character, and keep case and classes such as \\w to ASCII'
complete -c sgrep -l unicode -d 'Undo --no-unicode'
complete -c sgrep -l unset-backrefs -d 'What a reference to a group that has captured nothing does' -x -a 'fail empty'
complete -c sgrep -s k -d 'Allow N substituted characters' -x
complete -c sgrep -l mismatches -d 'Allow N substituted characters' -x
complete -c sgrep -s K -d 'Allow N insertions, deletions and substitutions' -x
complete -c sgrep -l edits -d 'Allow N insertions, deletions and substitutions' -x
complete -c sgrep -l costs -d 'With -K, the price of each kind of error, as in ins=1,del=2,sub=1,swap=1' -x
complete -c sgrep -l swaps -d 'Let two neighbours change places'
complete -c sgrep -l rotations -d 'Match any circular shift of the pattern'
complete -c sgrep -l alpha -d 'Allow up to N other symbols between all neighbours of the pattern' -x
complete -c sgrep -l best -d 'Keep only the lines of the lowest cost in all the input'
complete -c sgrep -l min-cost -d 'Drop spans that cost less than N, and lines that are left with none' -x
complete -c sgrep -l overlapping -d 'Show the best span for each pattern and end, though they overlap'
complete -c sgrep -l show-cost -d 'Print the cost before the text'
complete -c sgrep -l fold -d 'Ignore accents, ligatures, the style of quotes, dashes and spaces, invisible characters and colour sequences'
complete -c sgrep -l no-fold -d 'Undo --fold'
complete -c sgrep -l prose -d 'As --fold, and ignore layout: line breaks, runs of white space, and hyphens in words'
complete -c sgrep -l no-prose -d 'Undo --prose'
complete -c sgrep -l ignore-chars -d 'Pass over these characters, in patterns and text' -x
complete -c sgrep -l alike -d 'Let either side of a pair stand for the other, as in rn=m,f=s' -x
complete -c sgrep -l fasta -d 'Search the records of FASTA or FASTQ in place of lines'
complete -c sgrep -l both-strands -d 'Also search the reverse complement'
complete -c sgrep -l iupac -d 'Read the pattern\'s letters as IUPAC nucleotide codes'
complete -c sgrep -l prosite -d 'Take patterns in PROSITE syntax'
complete -c sgrep -l bed -d 'Print a BED row for each span: record, start, end, pattern, cost and strand'
complete -c sgrep -l keep -d 'Cut each selected record to PART: before, after, match, or a group\'s number or name' -x
complete -c sgrep -l overhang -d 'Let a pattern run off a record\'s end, if N of its symbols are left' -x
complete -c sgrep -l circular -d 'Let a match pass from a record\'s end to its start'
complete -c sgrep -l paired -d 'Take the paths two at a time, as mates, and select a pair if WHICH of them match' -f -a 'any both first second'
complete -c sgrep -l out -d 'Write the selected records or lines to FILE' -r -F
complete -c sgrep -l numbers -d 'Take the pattern and each line as a series of numbers'
complete -c sgrep -l field -d 'Search one column of a CSV or TSV file, given by name or by number from 1' -x
complete -c sgrep -l group-by -d 'With --field, search the rows of each value of this column as a series of their own' -x
complete -c sgrep -l like -d 'Take the pattern from lines A to B of the first file\'s column, and leave out the matches that overlap them; or from the numbers of FILE' -x
complete -c sgrep -l delta -d 'Let each number, or code point, differ from the pattern\'s by up to D' -x
complete -c sgrep -l gamma -d 'Let the differences sum to at most G, or under --shape scaled, the distance be at most G' -x
complete -c sgrep -l shape -d 'Match the pattern plus any constant, at any level and scale, in the same order of sizes, or with the same Cartesian tree' -x -a 'transposed scaled order cartesian'
complete -c sgrep -l top -d 'Print the N cheapest results of all the input, cheapest first' -x
complete -c sgrep -l and -d 'The line must match PATTERN too, anywhere, within a budget of its own' -x
complete -c sgrep -l not -d 'The line must not match PATTERN, exactly' -x
complete -c sgrep -l except -d 'Drop the spans whose text is a line of FILE, and lines that are left with none' -r -F
complete -c sgrep -l where -d 'Keep the spans whose group, by name or number, compares so, as in \'ms>100\'' -x
complete -c sgrep -s v -d 'Select the lines that do not match'
complete -c sgrep -l invert-match -d 'Select the lines that do not match'
complete -c sgrep -l no-invert-match -d 'Undo --invert-match'
complete -c sgrep -s m -d 'Stop after N selected lines of each file' -x
complete -c sgrep -l max-count -d 'Stop after N selected lines of each file' -x
complete -c sgrep -l stop-on-nonmatch -d 'Leave a file at the first line that is not selected after one that is'
complete -c sgrep -s c -d 'Print how many lines each file has selected'
complete -c sgrep -l count -d 'Print how many lines each file has selected'
complete -c sgrep -l count-matches -d 'Print how many spans each file has'
complete -c sgrep -l include-zero -d 'Print a count of 0 for the files of a walk too'
complete -c sgrep -l no-include-zero -d 'Undo --include-zero'
complete -c sgrep -s l -d 'Print the names of the files with a selected line'
complete -c sgrep -l files-with-matches -d 'Print the names of the files with a selected line'
complete -c sgrep -s L -d 'Print the names of the files without a selected line'
complete -c sgrep -l files-without-match -d 'Print the names of the files without a selected line'
complete -c sgrep -s o -d 'Print each span on a line of its own'
complete -c sgrep -l only-matching -d 'Print each span on a line of its own'
complete -c sgrep -s q -d 'Print nothing, and stop at the first selected line'
complete -c sgrep -l quiet -d 'Print nothing, and stop at the first selected line'
complete -c sgrep -l which -d 'Print each pattern that occurs, as soon as it is first seen'
complete -c sgrep -l json -d 'Print ripgrep\'s JSON Lines, with a cost and a pattern index for each submatch'
complete -c sgrep -l no-json -d 'Undo --json'
complete -c sgrep -l vimgrep -d 'Print file:line:column:text for each span'
complete -c sgrep -l format -d 'Print a row for each span, with each pattern picking its own' -x
complete -c sgrep -l replace -d 'Print TEXT in place of each span' -x
complete -c sgrep -l stats -d 'Print counts of matches, files and bytes at the end'
complete -c sgrep -l no-stats -d 'Undo --stats'
complete -c sgrep -s A -d 'Print N lines after each selected one' -x
complete -c sgrep -l after-context -d 'Print N lines after each selected one' -x
complete -c sgrep -s B -d 'Print N lines before each selected one' -x
complete -c sgrep -l before-context -d 'Print N lines before each selected one' -x
complete -c sgrep -s C -d 'Print N lines on each side' -x
complete -c sgrep -l context -d 'Print N lines on each side' -x
complete -c sgrep -l passthru -d 'Print every line, as context if it is not selected'
complete -c sgrep -l group-separator -d 'Print TEXT between groups of lines, in place of --' -x
complete -c sgrep -l context-separator -d 'As --group-separator, with escapes such as \\t and \\x00' -x
complete -c sgrep -l no-group-separator -d 'Print nothing between groups of lines'
complete -c sgrep -s n -d 'Print line numbers'
complete -c sgrep -l line-number -d 'Print line numbers'
complete -c sgrep -s N -d 'Print no line numbers'
complete -c sgrep -l no-line-number -d 'Print no line numbers'
complete -c sgrep -l column -d 'Print the column of the first span, in bytes from 1'
complete -c sgrep -l no-column -d 'Undo --column'
complete -c sgrep -s b -d 'Print the byte offset of each line, or with -o of each span'
complete -c sgrep -l byte-offset -d 'Print the byte offset of each line, or with -o of each span'
complete -c sgrep -l no-byte-offset -d 'Undo --byte-offset'
complete -c sgrep -s H -d 'Print file names'
complete -c sgrep -l with-filename -d 'Print file names'
complete -c sgrep -s h -d 'Print no file names'
complete -c sgrep -l no-filename -d 'Print no file names'
complete -c sgrep -l heading -d 'Print each file\'s name once, above its lines'
complete -c sgrep -l no-heading -d 'Undo --heading'
complete -c sgrep -l label -d 'Call standard input NAME' -x
complete -c sgrep -s Z -d 'End each file name with a NUL byte, for xargs -0'
complete -c sgrep -l null -d 'End each file name with a NUL byte, for xargs -0'
complete -c sgrep -s M -d 'Print a note in place of any line longer than N bytes' -x
complete -c sgrep -l max-columns -d 'Print a note in place of any line longer than N bytes' -x
complete -c sgrep -l max-columns-preview -d 'With -M, print the first N characters of a long line before the note'
complete -c sgrep -l no-max-columns-preview -d 'Undo --max-columns-preview'
complete -c sgrep -l trim -d 'Drop the white space at the start of each line'
complete -c sgrep -l no-trim -d 'Undo --trim'
complete -c sgrep -l initial-tab -d 'Pad the numbers and print a tab before the text, so that it lines up'
complete -c sgrep -l field-match-separator -d 'Print TEXT after each field, in place of a colon' -x
complete -c sgrep -l field-context-separator -d 'Print TEXT after each field of a line of context, in place of a dash' -x
complete -c sgrep -l path-separator -d 'Print BYTE in place of each / in a file\'s name' -x
complete -c sgrep -l line-buffered -d 'Write each result at once'
complete -c sgrep -l no-line-buffered -d 'Undo --line-buffered'
complete -c sgrep -l block-buffered -d 'Write results in blocks, to a terminal too'
complete -c sgrep -l no-block-buffered -d 'Undo --block-buffered'
complete -c sgrep -s s -d 'Say nothing of files that cannot be read'
complete -c sgrep -l no-messages -d 'Say nothing of files that cannot be read'
complete -c sgrep -l messages -d 'Undo --no-messages'
complete -c sgrep -l no-progress -d 'Show no progress on a terminal during a long search'
complete -c sgrep -l color -d 'When to use colour' -f -a 'auto always never'
complete -c sgrep -s p -d 'Print colour, headings and line numbers, as on a terminal'
complete -c sgrep -l pretty -d 'Print colour, headings and line numbers, as on a terminal'
complete -c sgrep -l colors -d 'Change a colour, as in match:fg:blue, line:style:bold or path:none' -x
complete -c sgrep -l hyperlink-format -d 'Where colour is used, make file names links' -x
complete -c sgrep -l hostname-bin -d 'Take the {host} of links from what COMMAND prints' -x -a '(__fish_complete_command)'
complete -c sgrep -s r -d 'Walk directories as GNU grep does: every file, hidden, ignored or binary'
complete -c sgrep -l recursive -d 'Walk directories as GNU grep does: every file, hidden, ignored or binary'
complete -c sgrep -s R -d 'As -r, and follow links'
complete -c sgrep -l dereference-recursive -d 'As -r, and follow links'
complete -c sgrep -s d -d 'What to do with a directory that is named' -x -a 'read skip recurse'
complete -c sgrep -l directories -d 'What to do with a directory that is named' -x -a 'read skip recurse'
complete -c sgrep -s D -d 'What to do with a FIFO, socket or device' -x -a 'read skip'
complete -c sgrep -l devices -d 'What to do with a FIFO, socket or device' -x -a 'read skip'
complete -c sgrep -l include -d 'Search only files whose name matches GLOB, which may have *, ? and [...]' -x
complete -c sgrep -l exclude -d 'Skip files whose name matches GLOB' -x
complete -c sgrep -l exclude-from -d 'As --exclude, for each line of FILE' -r -F
complete -c sgrep -l exclude-dir -d 'Skip directories whose name matches GLOB' -x
complete -c sgrep -s g -d 'Walk only paths that match GLOB, written as in .gitignore' -x
complete -c sgrep -l glob -d 'Walk only paths that match GLOB, written as in .gitignore' -x
complete -c sgrep -l iglob -d 'As --glob, in any case' -x
complete -c sgrep -l glob-case-insensitive -d 'Take every --glob as an --iglob'
complete -c sgrep -l no-glob-case-insensitive -d 'Undo --glob-case-insensitive'
complete -c sgrep -s t -d 'Walk only files of this type' -x -a '(sgrep --type-list | cut -d: -f1)'
complete -c sgrep -l type -d 'Walk only files of this type' -x -a '(sgrep --type-list | cut -d: -f1)'
complete -c sgrep -l type-not -d 'Skip files of this type' -x -a '(sgrep --type-list | cut -d: -f1)'
complete -c sgrep -l type-add -d 'Define a type, as in web:*.html' -x
complete -c sgrep -l type-clear -d 'Forget the globs that this type has so far' -x -a '(sgrep --type-list | cut -d: -f1)'
complete -c sgrep -l type-list -d 'List the types, and exit'
complete -c sgrep -s . -d 'Walk hidden files too'
complete -c sgrep -l hidden -d 'Walk hidden files too'
complete -c sgrep -l no-hidden -d 'Undo --hidden'
complete -c sgrep -l follow -d 'Follow links in a walk'
complete -c sgrep -l no-follow -d 'Undo --follow'
complete -c sgrep -l one-file-system -d 'Keep each walk on the file system where it starts'
complete -c sgrep -l no-one-file-system -d 'Undo --one-file-system'
complete -c sgrep -l max-depth -d 'Go at most N directories deep' -x
complete -c sgrep -l max-filesize -d 'In a walk, skip files larger than SIZE, which may end in K, M or G' -x
complete -c sgrep -l sort -d 'Give the files an order' -x -a 'none path modified accessed created'
complete -c sgrep -l sortr -d 'As --sort, in reverse' -x -a 'none path modified accessed created'
complete -c sgrep -l files -d 'List the files that would be searched, and exit'
complete -c sgrep -l no-ignore -d 'Read no ignore files but those of --ignore-file'
complete -c sgrep -l ignore -d 'Undo --no-ignore'
complete -c sgrep -s u -d 'Once, --no-ignore'
complete -c sgrep -l unrestricted -d 'Once, --no-ignore'
complete -c sgrep -l no-ignore-dot -d 'Do not read .ignore and .rgignore'
complete -c sgrep -l ignore-dot -d 'Undo --no-ignore-dot'
complete -c sgrep -l no-ignore-vcs -d 'Do not read .gitignore, nor git\'s other ignore files'
complete -c sgrep -l ignore-vcs -d 'Undo --no-ignore-vcs'
complete -c sgrep -l no-ignore-exclude -d 'Do not read .git/info/exclude'
complete -c sgrep -l ignore-exclude -d 'Undo --no-ignore-exclude'
complete -c sgrep -l no-ignore-global -d 'Do not read git\'s ignore file for the user'
complete -c sgrep -l ignore-global -d 'Undo --no-ignore-global'
complete -c sgrep -l no-ignore-parent -d 'Do not read the ignore files above the directory that is walked'
complete -c sgrep -l ignore-parent -d 'Undo --no-ignore-parent'
complete -c sgrep -l no-require-git -d 'Honour git\'s ignore files outside a repository too'
complete -c sgrep -l require-git -d 'Undo --no-require-git'
complete -c sgrep -l ignore-file -d 'Also honour the rules in FILE, from the working directory' -r -F
complete -c sgrep -l no-ignore-files -d 'Pass over every --ignore-file'
complete -c sgrep -l ignore-files -d 'Undo --no-ignore-files'
complete -c sgrep -l ignore-file-case-insensitive -d 'Match the rules of the ignore files in a tree in any case'
complete -c sgrep -l no-ignore-file-case-insensitive -d 'Undo --ignore-file-case-insensitive'
complete -c sgrep -l no-ignore-messages -d 'Say nothing of faults in ignore files'
complete -c sgrep -l ignore-messages -d 'Undo --no-ignore-messages'
complete -c sgrep -s a -d 'Print the lines of binary files too'
complete -c sgrep -l text -d 'Print the lines of binary files too'
complete -c sgrep -l no-text -d 'Undo --text'
complete -c sgrep -s I -d 'Take binary files as having no match'
complete -c sgrep -l binary -d 'Search binary files in a walk too, and say which match'
complete -c sgrep -l no-binary -d 'Undo --binary'
complete -c sgrep -l binary-files -d 'How to treat a file with a NUL byte' -x -a 'binary text without-match'
complete -c sgrep -s z -d 'Lines end with a NUL byte, in the input and the output'
complete -c sgrep -l null-data -d 'Lines end with a NUL byte, in the input and the output'
complete -c sgrep -l encoding -d 'The encoding of files without a byte-order mark, such as utf-16le or koi8-r' -x
complete -c sgrep -l decompress -d 'Search the members of tar and zip archives, and in a walk decompress gzip, zstd, xz, lzma, bzip2 and lz4'
complete -c sgrep -l no-decompress -d 'Undo --decompress'
complete -c sgrep -l pre -d 'Search what COMMAND prints for each file' -x -a '(__fish_complete_command)'
complete -c sgrep -l pre-glob -d 'Run the --pre command only on files that match GLOB' -x
complete -c sgrep -l no-mmap -d 'Read large files, and do not map them'
complete -c sgrep -l mmap -d 'Undo --no-mmap'
complete -c sgrep -l update-index -d 'Build or refresh an index of each PATH, walking as a search would'
complete -c sgrep -l drop-index -d 'Remove the index of each PATH'
complete -c sgrep -l no-index -d 'Search without any index'
complete -c sgrep -l allow-no-match -d 'Exit with 0, not 1, when nothing is selected'
complete -c sgrep -s j -d 'Use N threads' -x
complete -c sgrep -l threads -d 'Use N threads' -x
complete -c sgrep -l explain -d 'Print the plan, and exit'
complete -c sgrep -l debug -d 'Print the planner\'s decisions, and why files are skipped, on standard error'
complete -c sgrep -l engine -d 'Use this engine' -x -a 'columns pieces bitmaps bram aoso shift-add myers aho-corasick dictionary regex glushkov gapped-sdp layers sums table dfa automaton backtrack shape'
complete -c sgrep -l backtrack-limit -d 'The steps that backtracking may take on a line, for each 100,000 characters of it' -x
complete -c sgrep -l no-config -d 'Do not read the file that SGREP_CONFIG_PATH names'
complete -c sgrep -l generate -d 'Print the man page or the completions for a shell, and exit' -x -a 'man bash zsh fish powershell'
complete -c sgrep -l help -d 'Print this help'
complete -c sgrep -s V -d 'Print the version'
complete -c sgrep -l version -d 'Print the version'
