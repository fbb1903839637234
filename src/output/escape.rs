//! Makes text safe and readable on a terminal.

use std::io::Write;

use crate::text;

/// Adds the text decoded, with control characters escaped. Tabs and colour sequences pass.
pub fn for_terminal(bytes: &[u8], out: &mut Vec<u8>) {
    for (at, character) in text::chars(bytes) {
        if character.is_control() && character != '\t' && !starts_with_colour(&bytes[at..]) {
            let _ = write!(out, "\\x{:02X}", u32::from(character));
        } else {
            out.extend_from_slice(character.encode_utf8(&mut [0; 4]).as_bytes());
        }
    }
}

fn starts_with_colour(bytes: &[u8]) -> bool {
    let Some(rest) = bytes.strip_prefix(b"\x1B[") else { return false };
    let parameters = rest.iter().take_while(|byte| byte.is_ascii_digit() || b";:".contains(byte)).count();
    // grep follows each colour with a bare "erase to the end of the line".
    rest.get(parameters) == Some(&b'm') || rest.starts_with(b"K")
}

/// A name as one line of a message.
pub fn name(bytes: &[u8]) -> String {
    let mut escaped = Vec::new();
    for_terminal(bytes, &mut escaped);
    String::from_utf8_lossy(&escaped).into_owned()
}
