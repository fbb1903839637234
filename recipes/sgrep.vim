" Makes :grep run sgrep and fill the quickfix list, as in :grep -k2 timeout .
set grepprg=sgrep\ --vimgrep
set grepformat=%f:%l:%c:%m
