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
    let mut slots = Vec::with_capacity(text.len() / 64);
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
            slots.push(Slot { id, start: (start + length) as u32, end: scanner.write as u32, line });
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

impl Scanner<'_> {
    /// Copies up to the next `;`. Returns the statement's first line, and whether it ended.
    fn statement(&mut self) -> (u32, bool) {
        deadline::check();
        let (start, mut first_line) = (self.write, self.line);
        loop {
            if self.write == start {
                first_line = self.line;
            }
            self.plain_run();
            match self.next() {
                None => return (first_line, false),
                Some(b';') => return (first_line, true),
                Some(b'\'') => self.string(),
                Some(b'/') if self.text.get(self.read) == Some(&b'*') => self.comment(),
                Some(_) => {}
            }
        }
    }

    fn plain_run(&mut self) {
        let (mut read, mut write) = (self.read, self.write);
        while let Some(&byte) = self.text.get(read)
            && PLAIN[byte as usize] != 0
        {
            self.text[write] = PLAIN[byte as usize];
            read += 1;
            write += 1;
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
