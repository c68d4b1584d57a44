//! Takes RON apart one level at a time, so that each value keeps its place and a mistake in one
//! does not hide those in others.

use std::fmt;

use ron::error::{Error as RonError, Position, SpannedError};
use ron::value::RawValue;
use serde::Deserialize;
use serde::de::{DeserializeOwned, Deserializer, MapAccess, Visitor};

use super::Table;
use super::fields::Layout;
use super::plain;
use crate::rules::text::diagnostic::{Problems, RuleError};
use crate::rules::text::source::Span;

/// The values of a record's fields.
pub(super) struct Record(Table);

impl Record {
    pub fn get(&self, name: &str) -> Option<&Span> {
        self.0.iter().find(|field| field.0.text() == name).map(|field| &field.1)
    }

    pub fn is_known(&self, layout: &Layout) -> bool {
        self.0.iter().all(|field| layout.fields.iter().any(|known| known.0 == field.0.text()))
    }
}

/// The text of each key and value, in order.
struct Entries<'a, const IS_RECORD: bool>(Vec<(&'a str, &'a str)>);

#[derive(Deserialize)]
#[serde(field_identifier)]
enum Key<'a> {
    Name(&'a str),
}

impl<'de, const IS_RECORD: bool> Deserialize<'de> for Entries<'de, IS_RECORD> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let visitor = Self(Vec::new());
        if IS_RECORD {
            deserializer.deserialize_struct("", &[], visitor)
        } else {
            deserializer.deserialize_map(visitor)
        }
    }
}

impl<'de, const IS_RECORD: bool> Visitor<'de> for Entries<'de, IS_RECORD> {
    type Value = Self;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("names with values")
    }

    fn visit_map<A: MapAccess<'de>>(mut self, mut map: A) -> Result<Self, A::Error> {
        while let Some(key) = match IS_RECORD {
            true => map.next_key()?.map(|Key::Name(name)| name),
            false => map.next_key()?.map(text_of),
        } {
            self.0.push((key, text_of(map.next_value()?)));
        }
        Ok(self)
    }
}

fn text_of(raw: &RawValue) -> &str {
    raw.trim().get_ron()
}

/// The span of some text that is borrowed from `outer`.
fn within(outer: &Span, text: &str) -> Span {
    let start = outer.start + (text.as_ptr().addr() - outer.text().as_ptr().addr());
    outer.at(start, start + text.len())
}

pub(super) struct Reader<'a>(pub &'a mut Problems);

impl Reader<'_> {
    /// What `span` holds, if it opens with `bracket`.
    fn parse<'s, T: Deserialize<'s>>(&mut self, span: &'s Span, bracket: char, sample: &str) -> Option<T> {
        let parsed = ron::from_str(span.text()).map_err(|error| {
            match span.text().starts_with(bracket) || span.start == 0 {
                true => syntax_error(span, &error),
                false => {
                    span.error(format!("expected `{bracket}`")).advise(format!("write it as `{sample}`"))
                }
            }
        });
        self.0.note(parsed)
    }

    fn entries<'s, const IS_RECORD: bool>(
        &mut self,
        span: &'s Span,
        sample: &str,
    ) -> Option<Vec<plain::Entry<'s>>> {
        let bracket = if IS_RECORD { b'(' } else { b'{' };
        plain::entries(span.text(), bracket)
            .or_else(|| Some(self.parse::<Entries<'s, IS_RECORD>>(span, bracket.into(), sample)?.0))
    }

    fn once_each<T>(&mut self, entries: impl IntoIterator<Item = (Span, T)>) -> Vec<(Span, T)> {
        let (mut table, mut seen) = (Vec::new(), rustc_hash::FxHashSet::default());
        for (name, value) in entries {
            match seen.insert(name.text().to_owned()) {
                true => table.push((name, value)),
                false => self.0.add(
                    name.error(format!("`{}` is given twice", name.text())).advise("remove or rename one"),
                ),
            }
        }
        table
    }

    /// The fields as they are written, known or not.
    pub fn fields(&mut self, span: &Span, layout: &Layout) -> Option<Record> {
        let entries = self.entries::<true>(span, layout.sample)?;
        Some(Record(
            self.once_each(
                entries.into_iter().map(|(name, value)| (within(span, name), within(span, value))),
            ),
        ))
    }

    pub fn check(&mut self, span: &Span, record: &Record, layout: &Layout) {
        let known = || layout.fields.iter().map(|field| field.0);
        let unknown: Vec<_> =
            record.0.iter().filter(|field| known().all(|name| name != field.0.text())).collect();
        unknown.iter().for_each(|field| self.0.add(field.0.unknown("field", known())));
        // A missing field is most likely the one that is misspelt.
        for name in layout.required.iter().filter(|name| unknown.is_empty() && record.get(name).is_none()) {
            let error =
                span.at(span.start, span.start).error(format!("this {} has no `{name}`", layout.noun));
            self.0.add(error.advise(format!("the least is `{}`", layout.sample)));
        }
    }

    pub fn records(&mut self, span: Option<&Span>, layout: &Layout) -> Vec<Record> {
        let items = span.map(|span| self.items(span, &format!("[{}]", layout.sample))).unwrap_or_default();
        let read = |span: &Span| self.fields(span, layout).inspect(|record| self.check(span, record, layout));
        items.iter().filter_map(read).collect()
    }

    fn items(&mut self, span: &Span, sample: &str) -> Vec<Span> {
        if let Some(items) = plain::entries(span.text(), b'[') {
            return items.into_iter().map(|item| within(span, item.1)).collect();
        }
        let items: Vec<&RawValue> = self.parse(span, '[', sample).unwrap_or_default();
        items.into_iter().map(|item| within(span, text_of(item))).collect()
    }

    /// The inside of a quoted string, or a bare number or truth. A bare word is a mistake, but is taken as meant.
    pub fn string(&mut self, span: Option<&Span>) -> Option<Span> {
        let (span, text) = (span?, span?.text());
        let advice = match text.as_bytes() {
            [b'"', .., b'"'] => return Some(span.at(span.start + 1, span.end - 1)),
            _ if text.parse::<f64>().is_ok() || text.parse::<bool>().is_ok() => return Some(span.clone()),
            [b'[', ..] => r#"a list goes inside the quotes: "[a, b]""#,
            _ => "put names and expressions in double quotes",
        };
        self.0.add(span.error("expected a string").advise(advice));
        text.chars().all(|c| c.is_ascii_alphanumeric() || c == '_').then(|| span.clone())
    }

    pub fn list(&mut self, span: Option<&Span>) -> Vec<Span> {
        let items = span.map(|span| self.items(span, r#"["…", "…"]"#)).unwrap_or_default();
        items.iter().filter_map(|item| self.string(Some(item))).collect()
    }

    /// A list of conditions, or a table that names each. Those of a table are also added to `names`.
    pub fn conditions(&mut self, span: Option<&Span>, names: &mut Table) -> Vec<Span> {
        if !span.is_some_and(|span| span.text().starts_with('{')) {
            return self.list(span);
        }
        let named = self.table(span);
        names.extend(named.iter().cloned());
        named.into_iter().map(|entry| entry.1).collect()
    }

    pub fn table(&mut self, span: Option<&Span>) -> Table {
        self.named(span, r#"{"name": "…"}"#, |read, value| read.string(Some(&value)))
    }

    /// Names, each with a table.
    pub fn tables(&mut self, span: Option<&Span>) -> Vec<(Span, Table)> {
        self.named(span, r#"{"rib": {"name": "…"}}"#, |read, value| Some(read.table(Some(&value))))
    }

    fn named<T>(
        &mut self,
        span: Option<&Span>,
        sample: &str,
        read: impl Fn(&mut Self, Span) -> Option<T>,
    ) -> Vec<(Span, T)> {
        let Some(span) = span else { return Vec::new() };
        let entries = self.entries::<false>(span, sample).unwrap_or_default();
        let entry =
            |(name, value)| self.string(Some(&within(span, name))).zip(read(self, within(span, value)));
        let entries: Vec<_> = entries.into_iter().filter_map(entry).collect();
        self.once_each(entries)
    }

    /// A plain value, such as a count.
    pub fn value<T: DeserializeOwned>(&mut self, span: Option<&Span>, what: &str, sample: &str) -> Option<T> {
        let span = span?;
        let error = |_| span.error(format!("expected {what}")).advise(format!("write it as `{sample}`"));
        self.0.note(ron::from_str(span.text()).map_err(error))
    }
}

fn syntax_error(whole: &Span, error: &SpannedError) -> RuleError {
    let text = whole.text();
    let offset = |position: Position| {
        let line: usize =
            text.split_inclusive('\n').take(position.line.saturating_sub(1)).map(str::len).sum();
        line + text[line..].chars().take(position.col.saturating_sub(1)).map(char::len_utf8).sum::<usize>()
    };
    let at = offset(error.span.end);
    let (before, rest) = (text[..at].trim_end(), text[at..].trim_start());
    let spot = |place: usize| whole.at(whole.start + place, whole.start + place);
    let here = spot(text.len() - rest.len());
    let message = error.code.to_string().to_lowercase();
    match (&error.code, rest.chars().next()) {
        (_, Some('“' | '”' | '„' | '\'')) => here.error("this is no plain double quote").advise(r#"write "…""#),
        (_, Some('=')) => here.error("expected `:`, found `=`").advise("a name and its value are parted by a colon"),
        (_, Some('#')) => here.error("expected a field or a value, found `#`").advise("a comment begins with `//`"),
        (_, None) => spot(before.len()).error("the file ends too soon").advise("close each bracket and quote"),
        // After a lost quote, every string is inside out.
        _ if let Some(open) = unclosed_quote(text, at) => {
            spot(open).error("this string is not closed").advise(r#"end it with `"`"#)
        }
        (RonError::ExpectedComma, Some(close @ (')' | ']' | '}'))) => {
            here.error(format!("this `{close}` does not fit the bracket that is open")).advise("close the inner one first")
        }
        (RonError::ExpectedComma, _) if before.ends_with(|c: char| c.is_ascii_digit()) && !text[before.len()..text.len() - rest.len()].contains('\n') => {
            here.error("a number with a unit needs quotes").advise(r#"write "5 mm""#)
        }
        (RonError::ExpectedComma, Some(':')) => {
            here.error("a name cannot stand here").advise("close the list before it with `]`; names with values go in `{…}`")
        }
        (RonError::ExpectedComma, _) => spot(before.len()).error("expected a comma").advise("put one after each field and item"),
        _ => here.error(message).advise(
            r#"a file is `(version: 1, rules: [(kind: "…", find: {"a": "plane"}, where: ["…"])])`; look for a missing comma, quote or bracket"#,
        ),
    }
}

/// The start of the string that ends at `end`, if it runs on into what must be another's opening quote.
fn unclosed_quote(text: &str, end: usize) -> Option<usize> {
    let inside = text[..end]
        .strip_suffix('"')
        .filter(|_| text[end..].starts_with(|c: char| !c.is_whitespace() && !"\":)]}".contains(c)))?;
    inside.rfind('"').filter(|_| inside.trim_end().ends_with([',', ':', '[', '{']))
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::sample::{Index, select};

    use super::*;
    use crate::graph::tests::seeded;
    use crate::rules::text::built_in::{BuiltIn, FILES};

    fn by_ron(text: &str) -> Option<Vec<(&str, &str)>> {
        ron::from_str::<Entries<'_, true>>(text).ok().map(|entries| entries.0)
    }

    #[test]
    fn the_packs_take_the_quick_way() {
        for BuiltIn { path: name, contents: text } in FILES {
            assert!(
                plain::entries(text, b'(').is_some_and(|entries| Some(entries) == by_ron(text)),
                "{name}"
            );
        }
    }

    proptest! {
        #![proptest_config(seeded(3000))]

        #[test]
        fn what_the_quick_way_reads_ron_reads_alike(
            at: Index,
            cut in 0..3usize,
            put in select(vec!["", ",", ":", "\"", "(", ")", "[", "]", "{", "}", "/", "//", "\n", " ", "7", "x", "\\", "true", "/*"]),
        ) {
            let mut text = String::from("// a\n(version: 1, b: [(c: {\"d\": \"e\", }, // f\n g: true), [], [[1, 20]]], h: \"\",)\n");
            let at = at.index(text.len() - cut);
            text.replace_range(at..at + cut, put);
            if let Some(entries) = plain::entries(&text, b'(') {
                prop_assert_eq!(Some(entries), by_ron(&text), "{}", text);
            }
        }
    }
}
