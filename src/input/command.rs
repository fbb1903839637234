//! The output of a command that converts a file to text.

use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::process::{Child, ChildStderr, Command, Stdio};
use std::thread::{self, JoinHandle};

/// So much of what a failed command said is passed on.
const LONGEST_COMPLAINT: u64 = 1 << 12;

/// If the command fails, so does the read that meets the end of its output.
pub struct CommandOutput {
    program: PathBuf,
    child: Child,
    /// A thread reads its standard error, which could otherwise fill up and stop it.
    complaint: Option<JoinHandle<Vec<u8>>>,
}

impl CommandOutput {
    /// Runs `program` without a shell, with the path as its one argument and the file as its standard input.
    pub fn start(program: &Path, path: &Path) -> io::Result<Self> {
        let is_like_a_flag = path.as_os_str().as_encoded_bytes().starts_with(b"-");
        let mut command = Command::new(program);
        command.arg(if is_like_a_flag { Path::new(".").join(path) } else { path.into() });
        command.stdin(File::open(path)?).stdout(Stdio::piped()).stderr(Stdio::piped());
        let cannot_run =
            |error| io::Error::other(format!("cannot run the preprocessor {}: {error}", program.display()));
        let mut output = Self { program: program.into(), child: command.spawn().map_err(cannot_run)?, complaint: None };
        if let Some(stderr) = output.child.stderr.take() {
            output.complaint = Some(thread::Builder::new().spawn(|| listen(stderr)).map_err(cannot_run)?);
        }
        Ok(output)
    }

    fn outcome(&mut self) -> io::Result<()> {
        let status = self.child.wait()?;
        if status.success() {
            return Ok(());
        }
        let complaint = self.complaint.take().and_then(|thread| thread.join().ok()).unwrap_or_default();
        let complaint = String::from_utf8_lossy(complaint.trim_ascii());
        let colon = if complaint.is_empty() { "" } else { ": " };
        Err(io::Error::other(format!(
            "the preprocessor {} failed ({status}){colon}{complaint}",
            self.program.display()
        )))
    }
}

fn listen(mut stderr: ChildStderr) -> Vec<u8> {
    let mut complaint = Vec::new();
    let _ = stderr.by_ref().take(LONGEST_COMPLAINT).read_to_end(&mut complaint);
    let _ = io::copy(&mut stderr, &mut io::sink());
    complaint
}

impl Read for CommandOutput {
    fn read(&mut self, output: &mut [u8]) -> io::Result<usize> {
        let count = self.child.stdout.as_mut().map_or(Ok(0), |stdout| stdout.read(output))?;
        if count == 0 {
            self.outcome()?;
        }
        Ok(count)
    }
}

/// A search that has seen enough does not wait for the rest.
impl Drop for CommandOutput {
    fn drop(&mut self) {
        let _ = self.child.kill();
        let _ = self.child.wait();
    }
}
