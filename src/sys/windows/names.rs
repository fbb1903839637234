//! Names, which are UTF-16 to Windows and WTF-8 to the rest of the program.

use std::ffi::OsString;
use std::os::windows::ffi::OsStringExt;
use std::path::Path;

/// With a host, the URL would name a network share.
pub const FILE_URL: &str = "file://{path}";

/// The name or argument that these bytes spell. It undoes [`std::ffi::OsStr::as_encoded_bytes`].
///
/// Bytes that are not WTF-8, as a name in an archive may be, become U+FFFD.
pub fn os_string(bytes: Vec<u8>) -> OsString {
    let (mut rest, mut units) = (&bytes[..], Vec::with_capacity(bytes.len()));
    while !rest.is_empty() {
        if let [0xED, high @ 0xA0..=0xBF, low @ 0x80..=0xBF, ..] = *rest {
            // A surrogate without its partner.
            units.push(0xD000 | u16::from(high & 0x3F) << 6 | u16::from(low & 0x3F));
            rest = &rest[3..];
        } else {
            let (character, length) = bstr::decode_utf8(rest);
            units.extend_from_slice(character.unwrap_or(char::REPLACEMENT_CHARACTER).encode_utf16(&mut [0; 2]));
            rest = &rest[length..];
        }
    }
    OsString::from_wide(&units)
}

/// A canonical path as the path of a URL, before it is percent-encoded.
pub fn url_path(canonical: &Path) -> Vec<u8> {
    let path = canonical.as_os_str().as_encoded_bytes();
    let path = path.strip_prefix(br"\\?\").unwrap_or(path);
    let path = path.strip_prefix(b"UNC").unwrap_or(path);
    b"/".iter().chain(path).map(|&byte| if byte == b'\\' { b'/' } else { byte }).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn any_name_comes_back_from_its_bytes() {
        let name = OsString::from_wide(&[0x61, 0xE9, 0xD83D, 0xDE00, 0xDC00, 0x2E, 0xD800]);
        assert_eq!(os_string(name.as_encoded_bytes().to_vec()), name);
        assert_eq!(os_string(b"caf\xE9!".to_vec()), "caf\u{FFFD}!");
    }

    #[test]
    fn drives_and_shares_become_urls() {
        assert_eq!(url_path(Path::new(r"\\?\C:\logs\a.txt")), b"/C:/logs/a.txt");
        assert_eq!(url_path(Path::new(r"\\?\UNC\server\share\a.txt")), b"//server/share/a.txt");
    }
}
