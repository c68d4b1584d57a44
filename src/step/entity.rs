//! Entities and their arguments, as views of the scanned text.

use rustc_hash::FxHashSet;
use smallvec::SmallVec;

use super::scan::{Slot, find};
use super::{Document, EntityId, Fault, limits, text};

/// No entity that is read has more, so the rest need not be kept.
const MOST_ARGUMENTS: usize = 32;

impl Document {
    pub fn get(&self, id: EntityId) -> Option<Entity<'_>> {
        self.slot(id).map(|slot| Entity { document: self, slot })
    }

    pub fn entities(&self) -> impl Iterator<Item = Entity<'_>> {
        self.slots().iter().map(|slot| Entity { document: self, slot })
    }

    /// Follows every reference from `root`, to find one that dangles or leads back to itself.
    pub fn check_references(&self, root: Entity<'_>) -> Result<(), Fault> {
        let (mut open, mut done) = (FxHashSet::default(), FxHashSet::default());
        open.insert(root.id());
        let mut path = vec![(root, root.references())];
        while let Some((entity, references)) = path.last_mut() {
            let Some(id) = references.next() else {
                open.remove(&entity.id());
                done.insert(entity.id());
                path.pop();
                continue;
            };
            let target = entity.follow(id)?;
            if done.contains(&id) {
                continue;
            }
            if !open.insert(id) {
                return Err(target.circular());
            }
            path.push((target, target.references()));
        }
        Ok(())
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Entity<'a> {
    document: &'a Document,
    slot: &'a Slot,
}

impl<'a> Entity<'a> {
    pub fn id(self) -> EntityId {
        self.slot.id
    }

    fn text(self) -> &'a [u8] {
        self.document.text(self.slot)
    }

    /// The type's name; empty for a complex entity, which has several.
    pub fn kind(self) -> &'a [u8] {
        &self.text()[..(self.slot.open - self.slot.start) as usize]
    }

    /// The arguments of a simple entity.
    pub fn args(self) -> Args<'a> {
        self.args_of(inside(self.text(), self.kind().len()))
    }

    /// The arguments of a simple entity of type `kind`, or of that part of a complex one.
    pub fn part(self, kind: &str) -> Option<Args<'a>> {
        match self.kind() {
            b"" => self.records().find(|record| record.0 == kind.as_bytes()).map(|r| self.args_of(r.1)),
            own => (own == kind.as_bytes() && self.slot.open < self.slot.end).then(|| self.args()),
        }
    }

    /// The arguments of an entity that must be of type `kind`.
    pub fn expect(self, kind: &str) -> Result<Args<'a>, Fault> {
        self.part(kind).ok_or_else(|| self.unexpected(kind))
    }

    /// The list that follows the name of a point or a direction. Most of a file is these.
    pub(super) fn last_list(self, kind: &str) -> Result<Arg<'a>, Fault> {
        let name = self.text().strip_prefix(kind.as_bytes()).and_then(|rest| rest.strip_prefix(b"('"));
        match name.and_then(|rest| rest[find(rest, b'\'')..].strip_prefix(b"',")?.strip_suffix(b")")) {
            Some(text) if text.ends_with(b")") => Ok(Arg { owner: self, text }),
            _ => Ok(self.expect(kind)?.at(1)),
        }
    }

    /// The type's name, or all the names of a complex entity.
    pub(super) fn kinds(self) -> impl Iterator<Item = &'a [u8]> {
        let simple = Some(self.kind()).filter(|kind| !kind.is_empty());
        simple
            .into_iter()
            .chain(self.records().take(if simple.is_some() { 0 } else { usize::MAX }).map(|record| record.0))
    }

    /// Each type name with the inside of its brackets.
    fn records(self) -> impl Iterator<Item = (&'a [u8], &'a [u8])> {
        let mut rest = self.text();
        let complex = rest.starts_with(b"(");
        rest = &rest[usize::from(complex)..];
        std::iter::from_fn(move || {
            let open = rest.iter().position(|&byte| byte == b'(')?;
            let close = if complex { open + 1 + end_of(&rest[open + 1..], b')') } else { rest.len() };
            let (record, after) = rest.split_at((close + 1).min(rest.len()));
            rest = after;
            Some(split_record(record))
        })
    }

    fn args_of(self, inside: &'a [u8]) -> Args<'a> {
        let mut args = Args { owner: self, items: SmallVec::new() };
        items(inside).take(MOST_ARGUMENTS).for_each(|item| args.items.push(item));
        args
    }

    pub(super) fn references(self) -> impl Iterator<Item = EntityId> + 'a {
        let outside_strings = self.text().split(|&byte| byte == b'\'').step_by(2);
        outside_strings.flat_map(|text| text.split(|b| b"(),".contains(b))).filter_map(EntityId::parse)
    }

    pub(super) fn follow(self, to: EntityId) -> Result<Entity<'a>, Fault> {
        self.document.get(to).ok_or(Fault::Dangling { line: self.slot.line, from: self.id(), to })
    }

    /// See [`Document::spend`].
    pub fn spend(self, uses: usize) -> Result<(), Fault> {
        self.document.spend(uses)
    }

    pub fn invalid(self, what: impl Into<String>) -> Fault {
        Fault::Invalid { line: self.slot.line, id: self.id(), what: what.into() }
    }

    pub fn unexpected(self, wanted: &str) -> Fault {
        let names: Vec<_> = self.records().take(8).map(|r| String::from_utf8_lossy(r.0)).collect();
        self.invalid(format!("is {:.120}, where {wanted} is needed", names.join(" ")))
    }

    pub(super) fn circular(self) -> Fault {
        Fault::Circular { line: self.slot.line, id: self.id() }
    }

    /// `depth` plus one, for an entity that this one is defined by. It fails if definitions nest too
    /// deep.
    pub fn deeper(self, depth: usize) -> Result<usize, Fault> {
        if depth < limits::NESTING {
            return Ok(depth + 1);
        }
        self.document.check_references(self)?;
        Err(self.invalid(format!("is nested more than {} deep", limits::NESTING)))
    }
}

/// Splits `NAME(inside)` into the name and the inside.
fn split_record(text: &[u8]) -> (&[u8], &[u8]) {
    let open = find(text, b'(');
    (&text[..open], inside(text, open))
}

fn inside(record: &[u8], open: usize) -> &[u8] {
    record.get(open + 1..record.len().saturating_sub(1)).unwrap_or_default()
}

/// The place of the first `stop` outside strings and brackets, or the end.
fn end_of(text: &[u8], stop: u8) -> usize {
    let (mut depth, mut quoted) = (0i64, false);
    for (at, &byte) in text.iter().enumerate() {
        match byte {
            b'-'.. => {}
            b'\'' => quoted = !quoted,
            _ if quoted => {}
            _ if byte == stop && depth == 0 => return at,
            b'(' => depth += 1,
            b')' => depth -= 1,
            _ => {}
        }
    }
    text.len()
}

fn items(mut inside: &[u8]) -> impl Iterator<Item = &[u8]> {
    std::iter::from_fn(move || {
        if inside.is_empty() {
            return None;
        }
        let (item, rest) = inside.split_at(end_of(inside, b','));
        inside = rest.get(1..).unwrap_or_default();
        Some(item)
    })
}

pub(crate) struct Args<'a> {
    owner: Entity<'a>,
    items: SmallVec<[&'a [u8]; 6]>,
}

impl<'a> Args<'a> {
    /// An argument that is not there reads as unset.
    pub fn at(&self, index: usize) -> Arg<'a> {
        Arg { owner: self.owner, text: self.items.get(index).copied().unwrap_or(b"$") }
    }

    pub fn len(&self) -> usize {
        self.items.len()
    }

    /// Without the first `count` arguments.
    pub fn skip(mut self, count: usize) -> Self {
        self.items.drain(..count.min(self.items.len()));
        self
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Arg<'a> {
    owner: Entity<'a>,
    text: &'a [u8],
}

impl<'a> Arg<'a> {
    fn mismatch(self, wanted: &str) -> Fault {
        let text = String::from_utf8_lossy(self.text);
        self.owner.invalid(format!("has `{text:.40}` where {wanted} is needed"))
    }

    pub fn is_set(self) -> bool {
        !matches!(self.text, b"$" | b"*" | b"")
    }

    /// The entity number that this refers to, whether or not the file has it.
    pub fn id(self) -> Option<EntityId> {
        EntityId::parse(self.text)
    }

    pub fn entity(self) -> Result<Entity<'a>, Fault> {
        self.owner.follow(self.id().ok_or_else(|| self.mismatch("a reference"))?)
    }

    /// A number, bare or typed as in `LENGTH_MEASURE(2.5)`.
    pub fn real(self) -> Result<f64, Fault> {
        let digits = if self.text.ends_with(b")") { split_record(self.text).1 } else { self.text };
        let number = fast_float2::parse::<f64, _>(digits).ok().filter(|n| n.is_finite());
        number.ok_or_else(|| self.mismatch("a number"))
    }

    /// A whole number from 1 to `most`.
    pub fn count(self, most: usize) -> Result<usize, Fault> {
        let number = self.real()?;
        let fits = number.fract() == 0.0 && (1.0..=most as f64).contains(&number);
        fits.then_some(number as usize).ok_or_else(|| self.mismatch(&format!("a count from 1 to {most}")))
    }

    pub fn flag(self) -> Result<bool, Fault> {
        match self.text {
            b".T." | b".TRUE." => Ok(true),
            b".F." | b".FALSE." => Ok(false),
            _ => Err(self.mismatch(".T. or .F.")),
        }
    }

    /// The word of an enumeration, without its dots.
    pub fn word(self) -> &'a [u8] {
        self.text.strip_prefix(b".").and_then(|word| word.strip_suffix(b".")).unwrap_or_default()
    }

    /// The text of a string; empty for anything else.
    pub fn string(self) -> String {
        let inside = self.text.strip_prefix(b"'").and_then(|text| text.strip_suffix(b"'"));
        inside.map(text::unescape).unwrap_or_default()
    }

    pub fn list(self) -> Result<impl Iterator<Item = Arg<'a>>, Fault> {
        let inside = self.text.strip_prefix(b"(").and_then(|text| text.strip_suffix(b")"));
        Ok(items(inside.ok_or_else(|| self.mismatch("a list"))?).map(move |text| Arg { text, ..self }))
    }

    /// What is within a typed value, such as the list of `SET_REPRESENTATION_ITEM((#1,#2))`.
    pub fn untyped(self) -> Self {
        let is_typed = self.text.first().is_some_and(u8::is_ascii_alphabetic) && self.text.ends_with(b")");
        Self { text: if is_typed { split_record(self.text).1 } else { self.text }, ..self }
    }

    /// The items of a list, typed or not; or this alone, if it is no list.
    pub fn items(self) -> Vec<Self> {
        self.untyped().list().map_or_else(|_| vec![self], Iterator::collect)
    }

    /// Each item of a list, as `read` takes it.
    pub fn each<T>(self, read: impl FnMut(Arg<'a>) -> Result<T, Fault>) -> Result<Vec<T>, Fault> {
        self.list()?.map(read).collect()
    }
}
