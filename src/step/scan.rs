//! The scanner: one pass that compacts Part 21 text in place and notes where each entity lies.
//!
//! It copies each statement, up to its `;`, towards the front of the same buffer, so the write position
//! never passes the read position. Ordinary bytes go 16 at a time; quotes, comments, blanks and lower
//! case go one by one. Arguments are not parsed here.
//!
//! Afterwards the text has no blanks, comments or line breaks outside strings, and its keywords are upper
//! case, so the lazy reader need know nothing of how the file was laid out.

use wide::{i8x16, u8x16};

use super::text::APOSTROPHE;
use super::{EntityId, Fault, limits};
use crate::math::deadline;

/// Where one entity's definition lies in the compacted text.
#[derive(Clone, Copy, Debug)]
pub(super) struct Slot {
    pub id: EntityId,
    pub start: u32,
    /// Where its first bracket is, or its end.
    pub open: u32,
    pub end: u32,
    pub line: u32,
}

/// The bits of the bytes that need a closer look: all but printable ASCII that stays as it is.
fn special_bytes(bytes: [u8; 16]) -> u32 {
    let (block, each) =
        (i8x16::from(bytes.map(u8::cast_signed)), |byte: u8| i8x16::splat(byte.cast_signed()));
    let marks = block.simd_eq(each(b'\'')) | block.simd_eq(each(b'/')) | block.simd_eq(each(b';'));
    (marks | block.simd_lt(each(b'!')) | block.simd_gt(each(b'`'))).to_bitmask()
}

struct Scanner<'a> {
    text: &'a mut [u8],
    read: usize,
    write: usize,
    line: u32,
}

pub(super) fn scan(text: &mut Vec<u8>) -> Result<Vec<Slot>, Fault> {
    let mut slots = Vec::with_capacity((text.len() / 40).min(limits::ENTITIES));
    let mut scanner = Scanner { text, read: 0, write: 0, line: 1 };
    let (mut section_closed, mut in_references) = (false, false);
    loop {
        let start = scanner.write;
        let (line, complete) = if in_references { scanner.reference() } else { scanner.statement() };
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
        section_closed = statement.eq_ignore_ascii_case(b"ENDSEC");
        in_references = statement == b"REFERENCE" || in_references && !section_closed;
        if statement.starts_with(b"#") {
            let (id, length) = heading(statement)
                .ok_or_else(|| Fault::Syntax { line, what: "an entity must begin with #NUMBER =".into() })?;
            if slots.len() == limits::ENTITIES {
                return Err(Fault::Limit { what: "the number of entities", limit: limits::ENTITIES as u64 });
            }
            if !in_references && runs_on(&statement[length..]) {
                return Err(Fault::Syntax {
                    line,
                    what: format!("entity {id} lacks the `;` that must end it"),
                });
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
    let equals = Some(find(statement, b'=')).filter(|&place| place < statement.len())?;
    Some((EntityId::parse(&statement[..equals])?, equals + 1))
}

/// Whether an entity's definition has the heading of the next one in it.
fn runs_on(definition: &[u8]) -> bool {
    let outside_strings = || definition.split(|&byte| byte == b'\'').step_by(2);
    find(definition, b'=') < definition.len() && outside_strings().any(|text| text.contains(&b'='))
}

/// The place of the first `byte`, or the end.
pub(super) fn find(text: &[u8], byte: u8) -> usize {
    let mut at = 0;
    while let Some(&block) = text[at..].first_chunk::<16>() {
        match u8x16::from(block).simd_eq(u8x16::splat(byte)).to_bitmask() {
            0 => at += 16,
            marks => return at + marks.trailing_zeros() as usize,
        }
    }
    text[at..].iter().position(|&other| other == byte).map_or(text.len(), |place| at + place)
}

impl Scanner<'_> {
    /// Copies up to the next `;`. Returns the statement's first line, and whether it ended.
    fn statement(&mut self) -> (u32, bool) {
        deadline::check();
        let (start, mut first_line) = (self.write, self.line);
        loop {
            if self.write == start {
                while self.text.get(self.read).is_some_and(u8::is_ascii_whitespace) {
                    self.next();
                }
                first_line = self.line;
            }
            self.copy_plain_run();
            match self.next() {
                None => return (first_line, false),
                Some(b';') => return (first_line, true),
                Some(b'\'') => self.string(),
                Some(b'/') if self.text.get(self.read) == Some(&b'*') => self.comment(),
                Some(byte @ b'!'..=b'~') if byte != b'/' => self.put(byte.to_ascii_uppercase()),
                Some(_) => {}
            }
        }
    }

    /// Likewise in the section that gives entities of other files, whose addresses must stay as they are.
    fn reference(&mut self) -> (u32, bool) {
        while let Some(byte) = self.next() {
            match byte {
                b';' => return (self.line, true),
                b'/' if self.text.get(self.read) == Some(&b'*') => self.comment(),
                b'!'.. => self.put(byte),
                _ => {}
            }
        }
        (self.line, false)
    }

    /// Copies what needs no closer look, 16 bytes at a time once the text has shrunk enough for that.
    fn copy_plain_run(&mut self) {
        let (text, mut read, mut write) = (&mut *self.text, self.read, self.write);
        while read >= write + 16
            && let Some(&block) = text[read..].first_chunk::<16>()
        {
            let kept = (special_bytes(block) | 1 << 16).trailing_zeros() as usize;
            text[write..][..16].copy_from_slice(&block);
            let blank = block[kept % 16] == b' ';
            (read, write) = (read + kept + usize::from(blank), write + kept);
            if kept < 16 && !blank {
                break;
            }
        }
        (self.read, self.write) = (read, write);
    }

    #[inline(always)]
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
        if self.text[self.read..].starts_with(b"',") {
            self.read += 1;
            return self.put(b'\'');
        }
        while let Some(byte) = self.next() {
            match byte {
                b'\n' | b'\r' => {}
                // The character that this escape shifts may be an apostrophe, which is then not doubled.
                b'\''
                    if self.text[..self.write].ends_with(b"\\S\\")
                        && matches!(self.text[self.read..], [b'\'', b',' | b')', ..]) =>
                {
                    self.put(APOSTROPHE);
                }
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
