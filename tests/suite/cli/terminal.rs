//! What a person sees, on a real pseudo-terminal.

use std::fs::File;
use std::io::{Read, Write};
use std::process::{Command, Stdio};

use rustix::pty::{OpenptFlags, grantpt, openpt, ptsname, unlockpt};

use crate::support::{Scratch, project};

/// The side that shows, and the side that a program is given.
fn terminal() -> (File, File) {
    let screen = openpt(OpenptFlags::RDWR | OpenptFlags::NOCTTY).unwrap();
    rustix::io::fcntl_setfd(&screen, rustix::io::FdFlags::CLOEXEC).unwrap();
    grantpt(&screen).and_then(|()| unlockpt(&screen)).unwrap();
    let name = ptsname(&screen, Vec::new()).unwrap().into_string().unwrap();
    (screen.into(), File::options().read(true).write(true).open(name).unwrap())
}

fn rest_of(mut screen: File) -> String {
    let mut shown = Vec::new();
    // Once the other side is closed, Linux gives an error in place of the end of the file.
    let _ = screen.read_to_end(&mut shown);
    String::from_utf8(shown).unwrap().replace("\r\n", "\n")
}

fn shown_by(mut command: Command) -> String {
    let (screen, device) = terminal();
    command.env("TERM", "xterm").stdin(device.try_clone().unwrap()).stdout(device.try_clone().unwrap()).stderr(device);
    let mut child = command.spawn().unwrap();
    drop(command);
    let shown = rest_of(screen);
    child.wait().unwrap();
    shown
}

fn without_colour(scratch: &Scratch, arguments: &[&str]) -> String {
    let mut command = scratch.sgrep(arguments);
    command.env("NO_COLOR", "1");
    shown_by(command)
}

#[test]
fn wrong_characters_have_a_colour_of_their_own() {
    let scratch = Scratch::new();
    scratch.write("log", "a tineout\n");
    let (red, yellow, end) = ("\x1B[01;31m\x1B[K", "\x1B[1m\x1B[4m\x1B[33m", "\x1B[m\x1B[K");
    let shown = shown_by(scratch.sgrep(["-N", "-k1", "timeout", "log"]));
    assert_eq!(shown, format!("a {red}ti{end}{yellow}n{end}{red}eout{end}\n"));
}

#[test]
fn the_neighbours_of_a_missing_character_are_underlined() {
    let scratch = Scratch::new();
    scratch.write("log", "timoüt\nimeoüt\ntimeot\n");
    let shown = shown_by(scratch.sgrep(["-N", "-K1", "timeoüt", "log"]));
    let marked = shown.replace("\x1B[01;31m\x1B[K", "").replace("\x1B[4m", "_").replace("\x1B[m\x1B[K", "");
    assert_eq!(marked, "ti_m_oüt\n_imeoüt\ntime_o_t\n");
}

#[test]
fn mismatches_that_find_nothing_draw_a_hint() {
    let scratch = Scratch::new();
    scratch.write("log", "a timout\n");
    let hint = without_colour(&scratch, &["-k1", "timeout", "log", "log"]);
    assert!(hint.contains("-K") && hint.contains("--top") && hint.lines().count() == 1, "{hint}");
    for flag in ["-s", "-q"] {
        assert_eq!(without_colour(&scratch, &[flag, "-k1", "timeout", "log"]), "");
    }
    assert_eq!(scratch.run(["-k1", "timeout", "log"]).stderr, "");
}

#[test]
fn top_shows_costs_and_a_name_on_each_row() {
    let scratch = Scratch::new();
    scratch.write("a", "timout\n");
    scratch.write("b", "x\ntimeout\n");
    assert_eq!(without_colour(&scratch, &["--top=2", "timeout"]), "b:2:0:timeout\na:1:1:timout\n");
}

#[test]
fn without_a_path_it_walks_with_headings_and_line_numbers() {
    let scratch = Scratch::new();
    scratch.write("a", "x\ntimeout\r\n");
    scratch.write("b", "timeout\n");
    assert_eq!(without_colour(&scratch, &["--sort=path", "timeout"]), "a\n2:timeout\n\nb\n1:timeout\n");
}

#[test]
fn control_characters_are_escaped_and_stray_bytes_decoded() {
    let scratch = Scratch::new();
    scratch.write("a\x07b", b"caf\xE9\t\x1B[31mred\x1B]0;title\x07\n");
    assert_eq!(without_colour(&scratch, &["caf"]), "a\\x07b\n1:café\t\x1B[31mred\\x1B]0;title\\x07\n");
}

#[test]
fn a_sequence_hit_has_its_position_and_flanks() {
    let genome = project("samples/genome.fa");
    let shown =
        without_colour(&Scratch::new(), &["--both-strands", "-k1", "GATCCTAGGCATTCGAAC", genome.to_str().unwrap()]);
    let lines = Vec::from_iter(shown.lines().map(str::trim));
    assert_eq!(lines[1], "52-69 +  gttggcccag GATCCTAGGCATTCGAAC tgtgaatcgc  cost 0");
    assert!(
        lines.len() == 4 && lines[3].starts_with("21-38 -") && lines[3].contains(" GATCCTAGaCATTCGAAC "),
        "{shown}"
    );
}

#[test]
fn a_match_of_numbers_is_drawn() {
    let scratch = Scratch::new();
    scratch.write("prices", "price\n10\n80\n45\n");
    let shown = without_colour(&scratch, &["--field=price", "--shape=order", "1 9 2", "prices"]);
    assert_eq!(shown, "2:10\n3:80\n4:45\n  match ▁█▅  pattern ▁█▂  cost 0\n");
}

#[test]
fn a_long_search_shows_progress_apart_from_its_results() {
    let scratch = Scratch::new();
    let [(mut quiet, quiet_screen), (mut usual, mut screen)] = [&["x", "--no-progress"][..], &["x"]].map(|arguments| {
        let (screen, device) = terminal();
        (scratch.sgrep(arguments).env("TERM", "xterm").stdin(Stdio::piped()).stderr(device).spawn().unwrap(), screen)
    });
    let mut shown = Vec::new();
    while !shown.ends_with(b"3 s") {
        shown.push(0);
        screen.read_exact(shown.last_chunk_mut::<1>().unwrap()).unwrap();
    }
    assert!(String::from_utf8_lossy(&shown).contains("searched 0 B"));
    for child in [&mut quiet, &mut usual] {
        child.stdin.as_ref().unwrap().write_all(b"x\n").unwrap();
    }
    assert_eq!([quiet, usual].map(|child| child.wait_with_output().unwrap().stdout), [b"x\n", b"x\n"]);
    assert_eq!(rest_of(quiet_screen), "");
}
