complete -c sgrep -s e -l regexp -d 'Search for PATTERN. May be repeated, and may start with a dash' -r
complete -c sgrep -s f -l file -d 'Read patterns from FILE, one a line. With --fasta it may be FASTA, and with --prosite a prosite.dat' -r -F
complete -c sgrep -l unset-backrefs -d 'What a reference to a group that has captured nothing does' -r -f -a "fail\t''
empty\t''"
complete -c sgrep -s k -l mismatches -d 'Allow N substituted characters. N% is a share of each pattern\'s length' -r
complete -c sgrep -s K -l edits -d 'Allow N insertions, deletions and substitutions. N% is a share of each pattern\'s length' -r
complete -c sgrep -l costs -d 'With -K, the price of each kind of error, as in ins=1,del=2,sub=1,swap=1. A kind not named is forbidden' -r
complete -c sgrep -l alpha -d 'Allow up to N other symbols between all neighbours of the pattern' -r
complete -c sgrep -l min-cost -d 'Drop spans that cost less than N, and lines that are left with none' -r
complete -c sgrep -l field -d 'Search one column of a CSV or TSV file, given by name or by number from 1. Implies --numbers' -r
complete -c sgrep -l delta -d 'Let each number, or code point, differ from the pattern\'s by up to D' -r
complete -c sgrep -l gamma -d 'Let the differences sum to at most G' -r
complete -c sgrep -l shape -d 'Match the pattern plus any constant, in the same order of sizes, or with the same Cartesian tree. Implies --numbers' -r -f -a "transposed\t''
order\t''
cartesian\t''"
complete -c sgrep -s m -l max-count -d 'Stop after N selected lines of each file' -r
complete -c sgrep -l replace -d 'Print TEXT in place of each span. $0 is the span, and $1 or $name a group' -r
complete -c sgrep -s A -l after-context -d 'Print N lines after each selected one' -r
complete -c sgrep -s B -l before-context -d 'Print N lines before each selected one' -r
complete -c sgrep -s C -l context -d 'Print N lines on each side. -NUM, as in -3, does the same' -r
complete -c sgrep -l group-separator -d 'Print TEXT between groups of lines, in place of --' -r
complete -c sgrep -l label -d 'Call standard input NAME' -r
complete -c sgrep -s M -l max-columns -d 'Print a note in place of any line longer than N bytes' -r
complete -c sgrep -l color -d 'When to use colour. auto means on a terminal, unless NO_COLOR is set' -r -f -a "auto\t''
always\t''
never\t''"
complete -c sgrep -s d -l directories -d 'What to do with a directory that is named. read makes it an error, and recurse is -r' -r -f -a "read\t''
skip\t''
recurse\t''"
complete -c sgrep -l include -d 'Search only files whose name matches GLOB' -r
complete -c sgrep -l exclude -d 'Skip files whose name matches GLOB' -r
complete -c sgrep -l exclude-dir -d 'Skip directories whose name matches GLOB' -r
complete -c sgrep -s g -l glob -d 'Walk only paths that match GLOB, written as in .gitignore. With ! before it, skip them' -r
complete -c sgrep -s t -l type -d 'Walk only files of this type' -r
complete -c sgrep -l type-not -d 'Skip files of this type' -r
complete -c sgrep -l type-add -d 'Define a type, as in web:*.html' -r
complete -c sgrep -l max-depth -d 'Go at most N directories deep' -r
complete -c sgrep -l max-filesize -d 'In a walk, skip files larger than SIZE, which may end in K, M or G' -r
complete -c sgrep -l sort -d 'The order of the files of a walk. They are searched in parallel either way' -r -f -a "none\t''
path\t''"
complete -c sgrep -l binary-files -d 'How to treat a file with a NUL byte. text is -a, and without-match is -I' -r -f -a "binary\t''
text\t''
without-match\t''"
complete -c sgrep -l encoding -d 'The encoding of files without a byte-order mark, such as utf-16le or koi8-r. none makes each byte a character' -r
complete -c sgrep -s j -l threads -d 'Use N threads. 0 means one for each core' -r
complete -c sgrep -l engine -d 'Use this engine. All give the same output' -r -f -a "columns\t''
pieces\t''
bitmaps\t''
bram\t''
aoso\t''
shift-add\t''
myers\t''
aho-corasick\t''
dictionary\t''
regex\t''
glushkov\t''
gapped-sdp\t''
layers\t''
sums\t''
table\t''
automaton\t''
backtrack\t''
shape\t''"
complete -c sgrep -l backtrack-limit -d 'The steps that backtracking may take on a line, for each 100,000 characters of it' -r
complete -c sgrep -l generate -d 'Print the man page or the completions for a shell, and exit' -r -f -a "man\t''
bash\t''
zsh\t''
fish\t''
powershell\t''"
complete -c sgrep -s F -l fixed-strings -d 'Take patterns as literal strings'
complete -c sgrep -s E -l extended-regexp -d 'Take patterns as POSIX extended regular expressions'
complete -c sgrep -s G -l basic-regexp -d 'Take patterns as POSIX basic regular expressions'
complete -c sgrep -s P -l perl-regexp -d 'Use the default syntax, which is like Perl\'s and has gaps'
complete -c sgrep -s i -l ignore-case -d 'Ignore case'
complete -c sgrep -l no-ignore-case -d 'Mind case. This is the default'
complete -c sgrep -s S -l smart-case -d 'Ignore case unless a pattern has an upper-case letter'
complete -c sgrep -s w -l word-regexp -d 'Match only spans with no word character on either side'
complete -c sgrep -s x -l line-regexp -d 'Match only whole lines'
complete -c sgrep -l multiline -d 'Let matches and errors cross line breaks. Each input is then held whole'
complete -c sgrep -l swaps -d 'Let two neighbours change places: at a cost of 1 with -k or -K, and otherwise any number of times'
complete -c sgrep -l rotations -d 'Match any circular shift of the pattern'
complete -c sgrep -l best -d 'Keep only the lines of the lowest cost in all the input'
complete -c sgrep -l overlapping -d 'Show the best span for each pattern and end, though they overlap'
complete -c sgrep -l show-cost -d 'Print the cost before the text'
complete -c sgrep -l fasta -d 'Search the records of FASTA or FASTQ in place of lines'
complete -c sgrep -l both-strands -d 'Also search the reverse complement. Implies --fasta'
complete -c sgrep -l iupac -d 'Read the pattern\'s letters as IUPAC nucleotide codes'
complete -c sgrep -l prosite -d 'Take patterns in PROSITE syntax'
complete -c sgrep -l bed -d 'Print a BED row for each span: record, start, end, pattern, cost and strand. Implies --fasta'
complete -c sgrep -l numbers -d 'Take the pattern and each line as a series of numbers'
complete -c sgrep -s v -l invert-match -d 'Select the lines that do not match'
complete -c sgrep -s c -l count -d 'Print how many lines each file has selected'
complete -c sgrep -l count-matches -d 'Print how many spans each file has'
complete -c sgrep -s l -l files-with-matches -d 'Print the names of the files with a selected line'
complete -c sgrep -s L -l files-without-match -d 'Print the names of the files without one'
complete -c sgrep -s o -l only-matching -d 'Print each span on a line of its own'
complete -c sgrep -s q -l quiet -d 'Print nothing, and stop at the first selected line'
complete -c sgrep -l which -d 'Print each pattern that occurs, as soon as it is first seen. With -v, those that never do'
complete -c sgrep -l json -d 'Print ripgrep\'s JSON Lines, with a cost and a pattern index for each submatch'
complete -c sgrep -l vimgrep -d 'Print file:line:column:text for each span'
complete -c sgrep -l stats -d 'Print counts of matches, files and bytes at the end'
complete -c sgrep -l passthru -d 'Print every line, as context if it is not selected'
complete -c sgrep -l no-group-separator -d 'Print nothing between groups of lines'
complete -c sgrep -s n -l line-number -d 'Print line numbers. This is the default on a terminal'
complete -c sgrep -s N -l no-line-number -d 'Print no line numbers'
complete -c sgrep -l column -d 'Print the column of the first span, in bytes from 1. Implies -n'
complete -c sgrep -s b -l byte-offset -d 'Print the byte offset of each line, or with -o of each span'
complete -c sgrep -s H -l with-filename -d 'Print file names. This is the default for more than one file'
complete -c sgrep -s h -l no-filename -d 'Print no file names. Without a pattern, -h prints a short help'
complete -c sgrep -l heading -d 'Print each file\'s name once, above its lines. This is the default on a terminal'
complete -c sgrep -l no-heading -d 'Print the file\'s name on each line'
complete -c sgrep -s Z -l null -d 'End each file name with a NUL byte, for xargs -0'
complete -c sgrep -l line-buffered -d 'Write each result at once. Results from a pipe always are'
complete -c sgrep -s s -l no-messages -d 'Say nothing of files that cannot be read. The exit status still tells'
complete -c sgrep -l no-progress -d 'Show no progress on a terminal during a long search'
complete -c sgrep -s r -l recursive -d 'Walk directories as GNU grep does: every file, hidden, ignored or binary'
complete -c sgrep -s R -l dereference-recursive -d 'As -r, and follow links'
complete -c sgrep -l type-list -d 'List the types, and exit'
complete -c sgrep -l hidden -d 'Walk hidden files too'
complete -c sgrep -l no-ignore -d 'Pay no heed to .gitignore, .ignore and .rgignore'
complete -c sgrep -s u -l unrestricted -d 'Once, --no-ignore. Twice, also --hidden. Three times, also binary files'
complete -c sgrep -l follow -d 'Follow links in a walk'
complete -c sgrep -l files -d 'List the files that would be searched, and exit'
complete -c sgrep -s a -l text -d 'Print the lines of binary files too'
complete -c sgrep -s I -d 'Take binary files as having no match'
complete -c sgrep -s z -l null-data -d 'Lines end with a NUL byte, in the input and the output'
complete -c sgrep -l decompress -d 'Unpack gzip, zstd, xz and bzip2 in a walk too. Named files and standard input always are'
complete -c sgrep -l no-mmap -d 'Read large files, and do not map them'
complete -c sgrep -l allow-no-match -d 'Exit with 0, not 1, when nothing is selected'
complete -c sgrep -l explain -d 'Print the plan, and exit'
complete -c sgrep -l no-config -d 'Do not read the file that SGREP_CONFIG_PATH names'
complete -c sgrep -l help -d 'Print this help'
complete -c sgrep -s V -l version -d 'Print the version'
