//! A quick way through the plain RON that rule files are mostly written in. Whatever it does not
//! know, mistakes included, is left to the `ron` crate, which is many times slower.

const MOST_DEPTH: usize = 16;

/// The text of a value, with that of its key; the items of a list have empty keys.
pub(super) type Entry<'a> = (&'a str, &'a str);

/// The entries of the record, map or list that `text` is, if it opens with `bracket`.
pub(super) fn entries(text: &str, bracket: u8) -> Option<Vec<Entry<'_>>> {
    let (mut scanner, mut entries) = (Scanner { text, at: 0 }, Vec::new());
    (scanner.peek()? == bracket).then_some(())?;
    scanner.group(0, &mut |entry| entries.push(entry))?;
    scanner.peek().is_none().then_some(entries)
}

struct Scanner<'a> {
    text: &'a str,
    at: usize,
}

impl<'a> Scanner<'a> {
    /// The next byte that is neither blank nor in a comment.
    fn peek(&mut self) -> Option<u8> {
        loop {
            match self.text.as_bytes()[self.at..] {
                [b' ' | b'\n' | b'\t' | b'\r', ..] => self.at += 1,
                [b'/', b'/', ..] if let Some(length) = self.text[self.at..].find('\n') => self.at += length,
                ref rest => return rest.first().copied(),
            }
        }
    }

    fn eat(&mut self, byte: u8) -> bool {
        let found = self.peek() == Some(byte);
        self.at += usize::from(found);
        found
    }

    fn word(&mut self) -> &'a str {
        let rest = &self.text[self.at..];
        let length = rest.bytes().take_while(|byte| byte.is_ascii_alphanumeric() || *byte == b'_').count();
        self.at += length;
        &rest[..length]
    }

    fn value(&mut self, depth: usize) -> Option<&'a str> {
        let (first, start) = (self.peek()?, self.at);
        match first {
            b'"' => {
                let inside = self.text[start + 1..].split_once('"')?.0;
                self.at += Some(inside.len() + 2).filter(|_| !inside.contains('\\'))?;
            }
            b'(' | b'[' | b'{' if depth < MOST_DEPTH => self.group(depth + 1, &mut |_| {})?,
            _ => Some(self.word())
                .filter(|word| word.parse::<bool>().is_ok() || word.parse::<u32>().is_ok())
                .map(drop)?,
        }
        Some(&self.text[start..self.at])
    }

    fn group(&mut self, depth: usize, visit: &mut dyn FnMut(Entry<'a>)) -> Option<()> {
        let open = self.peek()?;
        let close = if open == b'(' { b')' } else { open + 2 };
        self.at += 1;
        while !self.eat(close) {
            let key = match open {
                b'(' => {
                    Some(self.word()).filter(|name| name.starts_with(|c: char| c.is_ascii_lowercase()))?
                }
                b'{' => self.value(depth)?,
                _ => "",
            };
            (open == b'[' || self.eat(b':')).then_some(())?;
            visit((key, self.value(depth)?));
            if !self.eat(b',') {
                return self.eat(close).then_some(());
            }
        }
        Some(())
    }
}
