//! Bytes to text, for equation files and mode tables alike.

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use crate::{Error, ErrorKind, Result, limits};

/// Reads a file's bytes as UTF-8, UTF-16 or Windows-1252, with or without a byte-order mark. Every line of the
/// result ends in `\n`.
///
/// # Errors
/// If there are too many bytes, or they are not text.
pub fn decode(bytes: &[u8]) -> Result<String> {
    limits::check_size(bytes.len())?;
    // Without a mark, UTF-16 shows in the zero half of each ASCII character.
    let zeros_from = |start: usize| bytes.iter().skip(start).step_by(2).filter(|&&byte| byte == 0).count();
    let encoding = match Encoding::for_bom(bytes) {
        Some((encoding, _)) => encoding,
        None if 4 * zeros_from(1) > bytes.len() => UTF_16LE,
        None if 4 * zeros_from(0) > bytes.len() => UTF_16BE,
        None if std::str::from_utf8(bytes).is_ok() => UTF_8,
        None => WINDOWS_1252,
    };
    let (text, damaged) = encoding.decode_with_bom_removal(bytes);
    if damaged || text.contains('\0') {
        return Err(Error::new(ErrorKind::Syntax, "the file is not plain text", "save it as UTF-8 text"));
    }
    // DOS tools end a file with Ctrl-Z.
    Ok(text.trim_end_matches('\u{1a}').replace("\r\n", "\n").replace('\r', "\n"))
}
