//! A scratch folder to run sgrep in.

use std::ffi::OsStr;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Command, Output, Stdio};

pub use crate::oracle::seeds::{pick, seeds};

pub const SGREP: &str = env!("CARGO_BIN_EXE_sgrep");
pub const INSTRUCTION_SETS: [&str; 3] = ["portable", "avx2", "avx512"];

pub fn project(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

/// Writes past the test harness, which would hide the notice.
pub fn skip(reason: &str) {
    let notice = format!("skipped in {}: {reason}\n", std::thread::current().name().unwrap());
    std::io::stderr().write_all(notice.as_bytes()).unwrap();
}

/// Whether a program is installed. If not, the test says that it is skipped.
pub fn has(program: &str) -> bool {
    let found = std::env::split_paths(&std::env::var_os("PATH").unwrap()).any(|folder| folder.join(program).is_file());
    if !found {
        skip(&format!("{program} is not installed"));
    }
    found
}

#[derive(Debug)]
pub struct Outcome {
    pub stdout: Vec<u8>,
    pub stderr: String,
    pub status: i32,
}

impl Outcome {
    pub fn text(&self) -> String {
        String::from_utf8_lossy(&self.stdout).into_owned()
    }
}

impl From<Output> for Outcome {
    fn from(output: Output) -> Self {
        let stderr = String::from_utf8_lossy(&output.stderr).into_owned();
        Self { stdout: output.stdout, stderr, status: output.status.code().unwrap_or(-1) }
    }
}

pub struct Scratch(tempfile::TempDir);

impl Scratch {
    pub fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    pub fn path(&self, name: impl AsRef<Path>) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: impl AsRef<Path>, contents: impl AsRef<[u8]>) {
        let path = self.path(name);
        std::fs::create_dir_all(path.parent().unwrap()).unwrap();
        std::fs::write(path, contents).unwrap();
    }

    /// A command with sgrep on its path, and none of the caller's settings.
    pub fn command(&self, program: &str) -> Command {
        let inherited = std::env::var_os("PATH").unwrap();
        let folders =
            [Path::new(SGREP).parent().unwrap().to_owned()].into_iter().chain(std::env::split_paths(&inherited));
        let mut command = Command::new(program);
        command.current_dir(&self.0).stdin(Stdio::null()).stdout(Stdio::piped()).stderr(Stdio::piped()).env_clear();
        command.env("PATH", std::env::join_paths(folders).unwrap()).env("HOME", self.0.path()).env("LC_ALL", "C.UTF-8");
        if cfg!(windows) {
            command.env("LOCALAPPDATA", self.0.path());
        }
        command
    }

    pub fn sgrep(&self, arguments: impl IntoIterator<Item = impl AsRef<OsStr>>) -> Command {
        let mut command = self.command(SGREP);
        command.args(arguments);
        command
    }

    pub fn run(&self, arguments: impl IntoIterator<Item = impl AsRef<OsStr>>) -> Outcome {
        self.sgrep(arguments).output().unwrap().into()
    }

    pub fn shell(&self, script: &str) -> Outcome {
        self.command("bash").args(["-c", script]).output().unwrap().into()
    }
}

pub fn with_input(command: &mut Command, input: &[u8]) -> Outcome {
    let mut child = command.stdin(Stdio::piped()).spawn().unwrap();
    let mut stdin = child.stdin.take().unwrap();
    std::thread::scope(|scope| {
        // The command may rightly stop reading early.
        scope.spawn(move || drop(stdin.write_all(input)));
        child.wait_with_output().unwrap().into()
    })
}

/// The first line at which two outputs part, if they do.
pub fn difference(expected: &[u8], actual: &[u8]) -> Option<String> {
    let lines = |text: &[u8]| -> Vec<String> {
        text.split_inclusive(|&byte| byte == b'\n').map(|line| String::from_utf8_lossy(line).into_owned()).collect()
    };
    (expected != actual).then(|| {
        let (expected, actual) = (lines(expected), lines(actual));
        let at = expected.iter().zip(&actual).take_while(|(a, b)| a == b).count();
        format!("output line {}: expected {:?}, got {:?}", at + 1, expected.get(at), actual.get(at))
    })
}
