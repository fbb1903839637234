//! Links from file names to an editor or a file manager, in the OSC 8 sequences that terminals understand.

use std::io::Write;
use std::path::Path;

use anyhow::{Context, Result, bail, ensure};

use crate::sys;

pub const END: &[u8] = b"\x1B]8;;\x1B\\";

/// The names that ripgrep has for common formats.
const ALIASES: [(&str, &str); 11] = [
    ("none", ""),
    ("default", sys::FILE_URL),
    ("file", "file://{host}{path}"),
    ("kitty", "file://{host}{path}#{line}"),
    ("grep+", "grep+://{path}:{line}"),
    ("macvim", "mvim://open?url=file://{path}&line={line}&column={column}"),
    ("textmate", "txmt://open?url=file://{path}&line={line}&column={column}"),
    ("cursor", "cursor://file{path}:{line}:{column}"),
    ("vscode", "vscode://file{path}:{line}:{column}"),
    ("vscode-insiders", "vscode-insiders://file{path}:{line}:{column}"),
    ("vscodium", "vscodium://file{path}:{line}:{column}"),
];

/// A URL with places for a path, a line and a column. An empty one makes no links.
#[derive(Clone, Default)]
pub struct LinkFormat(Vec<LinkPart>);

#[derive(Clone, PartialEq, Eq)]
enum LinkPart {
    Text(String),
    Host,
    WslPrefix,
    Path,
    Line,
    Column,
}

impl LinkFormat {
    pub fn parse(format: &str) -> Result<Self> {
        let format = ALIASES.iter().find(|alias| alias.0 == format).map_or(format, |alias| alias.1);
        if format.is_empty() {
            return Ok(Self::default());
        }
        let (mut rest, mut parts) = (format, Vec::new());
        while let Some(at) = rest.find(['{', '}']) {
            parts.push(LinkPart::Text(rest[..at].to_owned()));
            let (brace, after) = rest[at..].split_at(1);
            if let Some(after) = after.strip_prefix(brace) {
                parts.push(LinkPart::Text(brace.to_owned()));
                rest = after;
                continue;
            }
            ensure!(brace == "{", "a }} closes nothing; write }}}} for the character");
            let (name, after) = after.split_once('}').context("a { is never closed; write {{ for the character")?;
            parts.push(match name {
                "host" => LinkPart::Host,
                "wslprefix" => LinkPart::WslPrefix,
                "path" => LinkPart::Path,
                "line" => LinkPart::Line,
                "column" => LinkPart::Column,
                _ => bail!("{{{name}}} is no variable; those are path, line, column, host and wslprefix"),
            });
            rest = after;
        }
        parts.push(LinkPart::Text(rest.to_owned()));
        let names = || ALIASES.map(|alias| alias.0).join(", ");
        ensure!(parts.contains(&LinkPart::Path), "expected a URL with {{path}} in it, or one of {}", names());
        ensure!(parts.contains(&LinkPart::Line) || !parts.contains(&LinkPart::Column), "{{column}} needs {{line}} too");
        let is_in_scheme = |character: char| character.is_ascii_alphanumeric() || "+-.".contains(character);
        let scheme = format.split_once(':').map_or("", |(scheme, _)| scheme);
        ensure!(!scheme.is_empty() && scheme.chars().all(is_in_scheme), "a URL starts with a scheme, such as file:");
        Ok(Self(parts))
    }

    /// Fills in what is the same for every link. `host` is asked only if the format needs it.
    pub fn on_this_machine(mut self, host: impl Fn() -> String) -> Self {
        let wsl_prefix = || std::env::var("WSL_DISTRO_NAME").map(|name| format!("wsl$/{name}")).unwrap_or_default();
        for part in &mut self.0 {
            match part {
                LinkPart::Host => *part = LinkPart::Text(host()),
                LinkPart::WslPrefix => *part = LinkPart::Text(wsl_prefix()),
                _ => {}
            }
        }
        self
    }

    #[inline]
    pub(super) fn has_line(&self) -> bool {
        self.0.contains(&LinkPart::Line)
    }

    /// The absolute path of the file with this name, as it stands in a URL, if links are made and there is such a file.
    pub(super) fn target(&self, name: &[u8]) -> Option<Vec<u8>> {
        if self.0.is_empty() {
            return None;
        }
        let path = Path::new(&sys::os_string(name.to_vec())).canonicalize().ok()?;
        let mut target = Vec::new();
        for byte in sys::url_path(&path) {
            if byte.is_ascii_alphanumeric() || b"/:-._~".contains(&byte) {
                target.push(byte);
            } else {
                let _ = write!(target, "%{byte:02X}");
            }
        }
        Some(target)
    }

    /// Writes the sequence that starts a link, which lasts until [`END`].
    pub(super) fn start(&self, target: &[u8], line: u64, column: u64, out: &mut Vec<u8>) {
        out.extend_from_slice(b"\x1B]8;;");
        for part in &self.0 {
            match part {
                LinkPart::Text(text) => out.extend_from_slice(text.as_bytes()),
                LinkPart::Path => out.extend_from_slice(target),
                LinkPart::Line => out.extend_from_slice(itoa::Buffer::new().format(line).as_bytes()),
                LinkPart::Column => out.extend_from_slice(itoa::Buffer::new().format(column).as_bytes()),
                LinkPart::Host | LinkPart::WslPrefix => {}
            }
        }
        out.extend_from_slice(b"\x1B\\");
    }
}
