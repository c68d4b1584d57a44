//! One pass that squeezes Part 21 text in place and notes where each entity lies.
//!
//! Afterwards the text has no blanks, comments or line breaks outside strings, and its
//! keywords are upper case, so the lazy reader need know nothing of how the file was laid out.

use super::text::APOSTROPHE;
use super::{EntityId, Fault, limits};
use crate::math::deadline;

/// Where one entity's definition lies in the squeezed text.
#[derive(Clone, Copy, Debug)]
pub(super) struct Slot {
    pub id: EntityId,
    pub start: u32,
    /// Where its first bracket is, or its end.
    pub open: u32,
    pub end: u32,
    pub line: u32,
}

/// What each ordinary byte becomes; zero for those that need a closer look.
const PLAIN: [u8; 256] = {
    let mut table = [0; 256];
    let mut byte = b'!';
    while byte <= b'~' {
        if !matches!(byte, b'\'' | b'/' | b';') {
            table[byte as usize] = byte.to_ascii_uppercase();
        }
        byte += 1;
    }
    table
};

struct Scanner<'a> {
    text: &'a mut [u8],
    read: usize,
    write: usize,
    line: u32,
}

pub(super) fn scan(text: &mut Vec<u8>) -> Result<Vec<Slot>, Fault> {
    let mut slots = Vec::with_capacity((text.len() / 40).min(limits::ENTITIES));
    let mut scanner = Scanner { text, read: 0, write: 0, line: 1 };
    let mut section_closed = false;
    loop {
        let start = scanner.write;
        let (line, complete) = scanner.statement();
        let statement = &scanner.text[start..scanner.write];
        if statement.starts_with(b"END-ISO-10303-21") {
            break;
        }
        if !complete {
            // A file that lacks only its last line has lost nothing.
            if section_closed && !slots.is_empty() {
                break;
            }
            let place = match (heading(statement), slots.last()) {
                (Some((id, _)), _) => format!("inside entity {id}"),
                (None, Some(Slot { id, .. })) => format!("after entity {id}"),
                (None, None) => "before its data".into(),
            };
            return Err(Fault::CutOff { line: scanner.line, place });
        }
        section_closed = statement == b"ENDSEC";
        if statement.starts_with(b"#") {
            let (id, length) = heading(statement)
                .ok_or_else(|| Fault::Syntax { line, what: "an entity must begin with #NUMBER =".into() })?;
            if slots.len() == limits::ENTITIES {
                return Err(Fault::Limit { what: "the number of entities", limit: limits::ENTITIES as u64 });
            }
            let open = start + length + find(&statement[length..], b'(');
            slots.push(Slot {
                id,
                open: open as u32,
                start: (start + length) as u32,
                end: scanner.write as u32,
                line,
            });
        }
    }
    let length = scanner.write;
    text.truncate(length);
    Ok(slots)
}

/// The number in `#12=`, and the length of that heading.
fn heading(statement: &[u8]) -> Option<(EntityId, usize)> {
    let equals = statement.iter().position(|&byte| byte == b'=')?;
    Some((EntityId::parse(&statement[..equals])?, equals + 1))
}

const ONES: u64 = u64::from_le_bytes([1; 8]);

/// The high bit of each byte that is under `limit`. It is exact up to the first such byte.
fn under(word: u64, limit: u8) -> u64 {
    word.wrapping_sub(ONES * u64::from(limit)) & !word & (ONES << 7)
}

fn equal(word: u64, byte: u8) -> u64 {
    under(word ^ (ONES * u64::from(byte)), 1)
}

/// How many of the first bytes are sure to stay as they are.
fn unchanged(bytes: [u8; 8]) -> usize {
    let word = u64::from_le_bytes(bytes);
    let above = (word.wrapping_add(ONES * u64::from(127 - b'`')) | word) & (ONES << 7);
    (above | under(word, b'!') | equal(word, b'\'') | equal(word, b'/') | equal(word, b';')).trailing_zeros()
        as usize
        / 8
}

/// The place of the first `byte`, or the end.
pub(super) fn find(text: &[u8], byte: u8) -> usize {
    let (words, rest) = text.as_chunks::<8>();
    let hit = |(place, word): (usize, &[u8; 8])| {
        let marks = equal(u64::from_le_bytes(*word), byte);
        (marks != 0).then(|| 8 * place + marks.trailing_zeros() as usize / 8)
    };
    let in_rest = || 8 * words.len() + rest.iter().position(|&other| other == byte).unwrap_or(rest.len());
    words.iter().enumerate().find_map(hit).unwrap_or_else(in_rest)
}

impl Scanner<'_> {
    /// Copies up to the next `;`. Returns the statement's first line, and whether it ended.
    fn statement(&mut self) -> (u32, bool) {
        deadline::check();
        let (start, mut first_line) = (self.write, self.line);
        loop {
            if self.write == start {
                first_line = self.line;
            }
            self.plain_run(start);
            match self.next() {
                None => return (first_line, false),
                Some(b';') => return (first_line, true),
                Some(b'\'') => self.string(),
                Some(b'/') if self.text.get(self.read) == Some(&b'*') => self.comment(),
                Some(_) => {}
            }
        }
    }

    fn plain_run(&mut self, start: usize) {
        let (mut read, mut write) = (self.read, self.write);
        loop {
            // Eight bytes at a time, once the text has shrunk enough that writing them spoils nothing.
            while read >= write + 8
                && let Some(&word) = self.text[read..].first_chunk::<8>()
            {
                let kept = unchanged(word);
                self.text[write..write + 8].copy_from_slice(&word);
                // A blank is passed with no branch, as there is no foretelling them.
                let blank = (word[kept % 8] == b' ') & (write + kept > start);
                (read, write) = (read + kept + usize::from(blank), write + kept);
                if (kept < 8) & !blank {
                    break;
                }
            }
            match self.text.get(read) {
                Some(b' ') if write > start => read += 1,
                Some(&byte) if PLAIN[byte as usize] != 0 => {
                    self.text[write] = PLAIN[byte as usize];
                    (read, write) = (read + 1, write + 1);
                }
                _ => break,
            }
        }
        (self.read, self.write) = (read, write);
    }

    fn next(&mut self) -> Option<u8> {
        let byte = *self.text.get(self.read)?;
        self.read += 1;
        if byte == b'\n' || (byte == b'\r' && self.text.get(self.read) != Some(&b'\n')) {
            self.line += 1;
        }
        Some(byte)
    }

    fn put(&mut self, byte: u8) {
        self.text[self.write] = byte;
        self.write += 1;
    }

    fn string(&mut self) {
        self.put(b'\'');
        while let Some(byte) = self.next() {
            match byte {
                b'\n' | b'\r' => {}
                b'\'' if self.text.get(self.read) == Some(&b'\'') => {
                    self.read += 1;
                    self.put(APOSTROPHE);
                }
                // Some exporters do not double an apostrophe; what follows tells it from the end.
                b'\'' => match self.text[self.read..].trim_ascii_start() {
                    [] | [b',' | b')', ..] | [b'/', b'*', ..] => return self.put(b'\''),
                    _ => self.put(APOSTROPHE),
                },
                _ => self.put(byte),
            }
        }
    }

    fn comment(&mut self) {
        self.read += 1;
        while let Some(byte) = self.next() {
            if byte == b'*' && self.text.get(self.read) == Some(&b'/') {
                self.read += 1;
                return;
            }
        }
    }
}
