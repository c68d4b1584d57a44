//! Character encodings, and the escapes of Part 21 strings.

use encoding_rs::{Encoding, SHIFT_JIS, WINDOWS_1252};

/// Stands for an apostrophe inside a string once the file is scanned, so that quotes pair up.
pub(super) const APOSTROPHE: u8 = 1;

/// Drops a byte-order mark and turns UTF-16 into UTF-8. Other bytes pass unchanged.
pub(crate) fn decode_unicode(mut bytes: Vec<u8>) -> Vec<u8> {
    let (skip, unit): (usize, fn([u8; 2]) -> u16) = match bytes.as_slice() {
        [0xef, 0xbb, 0xbf, ..] => {
            bytes.drain(..3);
            return bytes;
        }
        [0xff, 0xfe, ..] => (2, u16::from_le_bytes),
        [0xfe, 0xff, ..] => (2, u16::from_be_bytes),
        [1..0x80, 0, 1..0x80, 0, ..] => (0, u16::from_le_bytes),
        [0, 1..0x80, 0, 1..0x80, ..] => (0, u16::from_be_bytes),
        _ => return bytes,
    };
    let mut text = String::with_capacity(bytes.len() / 2);
    let units = bytes[skip..].as_chunks().0.iter().map(|&pair| unit(pair));
    text.extend(char::decode_utf16(units).map(|c| c.unwrap_or(char::REPLACEMENT_CHARACTER)));
    text.into_bytes()
}

/// `text` with every line ended by a line feed alone.
pub(crate) fn with_plain_line_ends(text: &str) -> String {
    text.replace("\r\n", "\n").replace('\r', "\n")
}

/// `text` without the control characters that would steer a terminal or break a line.
pub(crate) fn printable(text: &str) -> String {
    text.chars().map(|c| if c.is_control() { char::REPLACEMENT_CHARACTER } else { c }).collect()
}

/// The text of a string's inside. Bytes that are not UTF-8 are taken as Shift-JIS or Latin-1.
pub(super) fn unescape(raw: &[u8]) -> String {
    let text: String = match std::str::from_utf8(raw) {
        Ok(text) => text.to_owned(),
        Err(_) => japanese(raw).unwrap_or_else(|| WINDOWS_1252.decode_without_bom_handling(raw).0.into()),
    };
    let text = text.replace(char::from(APOSTROPHE), "'");
    let (mut out, mut rest, mut page) = (String::new(), text.as_str(), WINDOWS_1252);
    while let Some((plain, escaped)) = rest.split_once('\\') {
        let (decoded, after) = escape(escaped, &mut page).unwrap_or(("\\".into(), escaped));
        out.push_str(plain);
        out.push_str(&decoded);
        rest = after;
    }
    out + rest
}

/// An accented letter and the one after it often make a valid kanji too. But all kana and most common
/// kanji begin with a byte that Latin-1 has no letter for, and they come in runs.
fn japanese(raw: &[u8]) -> Option<String> {
    let text = SHIFT_JIS.decode_without_bom_handling_and_without_replacement(raw)?;
    let wide: Vec<bool> = text.chars().map(|c| !c.is_ascii()).collect();
    let has_kana = text.chars().any(|c| ('\u{3041}'..='\u{30ff}').contains(&c));
    let has_run =
        wide.windows(2).any(|pair| pair == [true; 2]) && raw.iter().any(|byte| (0x81..=0x9f).contains(byte));
    (has_kana || has_run || wide.windows(3).any(|run| run == [true; 3])).then(|| text.into())
}

/// Decodes the escape that follows a backslash, and returns what is left. `page` is the part of
/// ISO 8859 that is in force.
fn escape<'a>(text: &'a str, page: &mut &'static Encoding) -> Option<(String, &'a str)> {
    let (code, body) = text.split_once('\\')?;
    let numbers = |digits: &str, width: usize| -> Option<Vec<u32>> {
        let number = |at: usize| u32::from_str_radix(digits.get(at..at + width)?, 16).ok();
        (0..digits.len()).step_by(width).map(number).collect()
    };
    let chars = |codes: Vec<u32>| codes.into_iter().map(char::from_u32).collect::<Option<String>>();
    match code {
        "" => Some(("\\".into(), body)),
        "X" => Some((chars(numbers(body.get(..2)?, 2)?)?, body.get(2..)?)),
        "S" => {
            Some((page.decode_without_bom_handling(&[body.bytes().next()? | 128]).0.into(), body.get(1..)?))
        }
        _ if let [b'P', letter @ b'A'..=b'P'] = code.as_bytes() => {
            *page = Encoding::for_label(format!("iso-8859-{}", letter - b'A' + 1).as_bytes())?;
            Some((String::new(), body))
        }
        "X2" => {
            let (digits, after) = body.split_once("\\X0\\")?;
            let units: Vec<u16> = numbers(digits, 4)?.into_iter().map(|n| n as u16).collect();
            Some((String::from_utf16_lossy(&units), after))
        }
        "X4" => {
            let (digits, after) = body.split_once("\\X0\\")?;
            Some((chars(numbers(digits, 8)?)?, after))
        }
        _ => None,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn escapes_are_decoded_and_stray_backslashes_kept() {
        assert_eq!(unescape(br"\X2\30EA30D6\X0\ \X\E9 \S\D a\\b"), "リブ é Ä a\\b");
        assert_eq!(unescape(br"C:\parts\rib"), r"C:\parts\rib");
        assert_eq!(unescape(b"Tr\xe4ger"), "Träger");
    }

    #[test]
    fn shift_jis_is_told_from_latin_1() {
        // The second byte of ソ and of 表 is a backslash.
        for name in ["リブ", "ソケット-2", "表板", "ﾌﾞﾗｹｯﾄ"] {
            assert_eq!(unescape(&SHIFT_JIS.encode(name).0), name);
        }
        for name in ["Größe", "Ø12 écrou fraisé", "Bob’s plate"] {
            assert_eq!(unescape(&WINDOWS_1252.encode(name).0), name);
        }
    }
}
