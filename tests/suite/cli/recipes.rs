//! The recipes that need a program which may be missing.

use crate::support::{Scratch, has, project};

#[test]
fn vim_fills_its_quickfix_list() {
    if !has("vim") {
        return;
    }
    let scratch = Scratch::new();
    scratch.write("log", "fine\nread timeuot\n");
    let mut vim = scratch.command("vim");
    vim.args(["-Nes", "-u"]).arg(project("recipes/sgrep.vim"));
    vim.args(["+silent grep -k2 timeout .", "+call writefile([expand('%:t'), line('.'), col('.')], 'place')", "+qa"]);
    vim.output().unwrap();
    assert_eq!(std::fs::read_to_string(scratch.path("place")).unwrap(), "log\n2\n6\n");
}

#[test]
fn make_fails_on_a_misspelling_and_passes_an_empty_filter() {
    if !has("make") {
        return;
    }
    let scratch = Scratch::new();
    std::fs::copy(project("recipes/Makefile"), scratch.path("Makefile")).unwrap();
    scratch.write("words", "receive\n");
    scratch.write("good", "we receive it\n");
    scratch.write("bad", "we recieve it\n");
    let make = |arguments: &str| scratch.shell(&format!("make -s WORDS=words {arguments}"));
    assert_eq!(make("spelling DOCS=good").status, 0);
    assert_eq!((make("spelling DOCS=bad").text(), make("spelling DOCS=bad").status), ("bad:1:recieve\n".into(), 2));
    assert_eq!(make("spelling DOCS=missing").status, 2);
    assert_eq!(make("timeouts.txt LOG=good").status, 0);
    assert_eq!(std::fs::read(scratch.path("timeouts.txt")).unwrap(), b"");
}

#[test]
fn parallel_passes_every_argument_on_unchanged() {
    if !has("parallel") {
        return;
    }
    let scratch = Scratch::new();
    scratch.write("a {}.log", "1\n123\n{}\n{.}\n{=1=}\nit's $HOME\n:::\n".repeat(200));
    let literals = ["-F", "-e", "{}", "-e", "{.}", "-e", "{=1=}", "-e", "it's $HOME", "-e", ":::"];
    for arguments in [&["-H", "[0-9]{3}"][..], &literals] {
        let mut recipe = scratch.command("bash");
        recipe.arg(project("recipes/parallel.sh")).arg("a {}.log").args(arguments).env("BLOCK", "2k");
        let plain = scratch.run(arguments.iter().chain(&["a {}.log"]));
        assert_eq!((plain.status, plain.stdout), (0, recipe.output().unwrap().stdout), "{arguments:?}");
    }
}

/// One page with one line. Readers rebuild the table of offsets that it lacks.
const PDF: &str = "%PDF-1.4
1 0 obj <</Type/Catalog/Pages 2 0 R>> endobj
2 0 obj <</Type/Pages/Kids[3 0 R]/Count 1>> endobj
3 0 obj <</Type/Page/Parent 2 0 R/MediaBox[0 0 200 99]/Contents 4 0 R
/Resources<</Font<</F<</Type/Font/Subtype/Type1/BaseFont/Helvetica>>>>>>>> endobj
4 0 obj <</Length 48>> stream
BT /F 9 Tf 9 50 Td [(disk time) 1 (uot)] TJ ET
endstream endobj
trailer <</Root 1 0 R>>
";

#[test]
fn documents_are_searched_by_their_text() {
    if !has("pdftotext") || !has("pandoc") {
        return;
    }
    let (scratch, recipe) = (Scratch::new(), project("recipes/documents.sh"));
    scratch.write("papers/a.PDF", PDF);
    scratch.write("papers/e.txt", "disk timeuot\n");
    let made = scratch.shell("for name in b.docx c.odt d.rtf; do pandoc -s -o papers/$name <<< 'disk time*uot*'; done");
    assert_eq!(made.status, 0, "{made:?}");
    let outcome = scratch.run(["--pre", recipe.to_str().unwrap(), "--sort=path", "-k2", "timeout", "papers"]);
    let expected = ["a.PDF", "b.docx", "c.odt", "d.rtf", "e.txt"].map(|name| format!("papers/{name}:disk timeuot\n"));
    assert_eq!((outcome.text(), &outcome.stderr[..]), (expected.concat(), ""));
}
