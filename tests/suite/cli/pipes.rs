//! Pipes that stay open, close early, or never end.

use std::io::{BufRead, BufReader, Write};
use std::process::{Child, Stdio};
use std::sync::mpsc::{Receiver, channel};
use std::time::Duration;

use crate::support::Scratch;

/// Only a run that hangs takes this long.
const PATIENCE: Duration = Duration::from_secs(60);

struct Live {
    child: Child,
    lines: Receiver<String>,
}

impl Live {
    fn start(scratch: &Scratch, script: &str) -> Self {
        let mut child = scratch.command("bash").args(["-c", script]).stdin(Stdio::piped()).spawn().unwrap();
        let (output, (sender, lines)) = (BufReader::new(child.stdout.take().unwrap()), channel());
        std::thread::spawn(move || output.lines().try_for_each(|line| sender.send(line.unwrap())));
        Self { child, lines }
    }

    fn send(&mut self, text: &str) {
        self.child.stdin.as_ref().unwrap().write_all(text.as_bytes()).unwrap();
    }

    fn expect(&self, line: &str) {
        assert_eq!(self.lines.recv_timeout(PATIENCE).as_deref(), Ok(line));
    }
}

impl Drop for Live {
    fn drop(&mut self) {
        // Waiting closes the input first.
        self.child.wait().unwrap();
    }
}

#[test]
fn a_live_pipe_gives_each_match_at_once() {
    let mut live = Live::start(&Scratch::new(), "sgrep -k2 timeout | cat");
    live.send("ok\ntimeuot 1\ntime");
    live.expect("timeuot 1");
    live.send("out 2\n");
    live.expect("timeout 2");
    // By now there are several threads.
    live.send(&("nothing to see\n".repeat(300_000) + "tineout 3\n"));
    live.expect("tineout 3");
}

#[test]
fn the_recipe_for_tail_follows_a_log() {
    let scratch = Scratch::new();
    scratch.write("app.log", "timeout 1\n");
    let mut live = Live::start(&scratch, "{ tail -f app.log & read -r; kill $!; } | sgrep -k2 timeout | cat");
    live.expect("timeout 1");
    scratch.shell("echo timeuot 2 >> app.log");
    live.expect("timeuot 2");
    live.send("stop\n");
}

#[test]
fn which_reports_at_once_and_stops_when_all_are_seen() {
    let mut live = Live::start(&Scratch::new(), "sgrep --which -k1 -e alpha -e 'be<0,3>ta'; echo status $?");
    live.send("a bexxta\n");
    live.expect("be<0,3>ta");
    live.send("beta alpho\n");
    live.expect("alpha");
    live.expect("status 0");
}

#[test]
fn a_column_is_searched_as_its_rows_arrive() {
    let mut live = Live::start(&Scratch::new(), "sgrep -no --field b '1 2'");
    for (rows, found) in [("a,b\nx,1\ny,2\n", "2:1 2"), ("x,1\ny,2\n", "24:1 2")] {
        live.send(rows);
        (0..20).for_each(|_| live.send("z,7\n"));
        live.expect(found);
    }
}

#[test]
fn a_closed_pipe_ends_the_run_quietly() {
    let outcome = Scratch::new().shell("yes timeout | sgrep -k2 timeout | head -1; echo ${PIPESTATUS[1]}");
    assert_eq!((&outcome.text()[..], &outcome.stderr[..]), ("timeout\n0\n", ""));
}

#[test]
fn an_endless_input_ends_once_the_answer_is_known() {
    let outcome = Scratch::new().shell("for flag in -q -l -m1; do yes | sgrep $flag y; done");
    assert_eq!(outcome.text(), "(standard input)\ny\n");
}

#[test]
#[cfg(target_os = "linux")]
fn a_pipe_is_searched_in_bounded_memory() {
    let scratch = Scratch::new();
    let child = scratch.sgrep(["-j2", "-c", "-k1", "timeout"]).stdin(Stdio::piped()).spawn().unwrap();
    let megabyte = ("a short line\n".repeat(76_922) + "timeuut\n").into_bytes();
    (0..200).for_each(|_| child.stdin.as_ref().unwrap().write_all(&megabyte).unwrap());
    let peak = peak_kilobytes(&child);
    assert_eq!(child.wait_with_output().unwrap().stdout, b"200\n");
    assert!(peak < 50_000, "{peak} kB");
}

#[cfg(target_os = "linux")]
fn peak_kilobytes(child: &Child) -> usize {
    let status = std::fs::read_to_string(format!("/proc/{}/status", child.id())).unwrap();
    status.split("VmHWM:").nth(1).unwrap().split_whitespace().next().unwrap().parse().unwrap()
}

#[test]
#[cfg(target_os = "linux")]
fn a_walk_prints_in_bounded_memory() {
    use std::io::Read;

    let (scratch, folder) = (Scratch::new(), "d".repeat(240));
    scratch.write(format!("{folder}/a"), "x\n".repeat(300_000));
    scratch.write(format!("{folder}/b"), "x\n".repeat(300_000));
    for order in ["--sort=none", "--sort=path"] {
        let mut child = scratch.sgrep(["-j2", order, "x", &folder]).spawn().unwrap();
        let mut output = child.stdout.take().unwrap();
        std::io::copy(&mut output.by_ref().take(100_000_000), &mut std::io::sink()).unwrap();
        let peak = peak_kilobytes(&child);
        drop(output);
        assert!(child.wait().unwrap().success() && peak < 50_000, "{peak} kB");
    }
}

#[test]
fn a_pipe_in_non_blocking_mode_is_waited_for() {
    for bytes in [b"tea\ntimeout\n".to_vec(), super::compression::gzip(b"tea\ntimeout\n")] {
        let (scratch, (reader, mut writer)) = (Scratch::new(), std::io::pipe().unwrap());
        rustix::fs::fcntl_setfl(&reader, rustix::fs::OFlags::NONBLOCK).unwrap();
        let child = scratch.sgrep(["timeout"]).stdin(reader).spawn().unwrap();
        for piece in bytes.chunks(5) {
            // The search finds the pipe empty again and again.
            std::thread::sleep(Duration::from_millis(50));
            writer.write_all(piece).unwrap();
        }
        drop(writer);
        let output = child.wait_with_output().unwrap();
        assert_eq!((&output.stdout[..], &output.stderr[..]), (&b"timeout\n"[..], &b""[..]));
    }
}
