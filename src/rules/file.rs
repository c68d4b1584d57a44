//! The layout of a RON rule file. Each string is kept as its place in the source, for messages.

use std::fmt;

use ron::error::{Error as RonError, Position, SpannedError};
use ron::extensions::Extensions;
use ron::value::RawValue;
use serde::Deserialize;
use serde::de::{Deserializer, MapAccess, Visitor};

use super::source::{RuleError, Span, suggestion};

/// The newest version of the format.
const VERSION: u32 = 1;

/// Names with their expressions, in the file's order.
pub(super) type Table = Vec<(Span, Span)>;

pub(super) struct RuleFile {
    pub whole: Span,
    pub imports: Vec<Span>,
    pub model: Option<Span>,
    pub suits: Option<Span>,
    pub expectations: Table,
    pub limits: Table,
    pub constants: Table,
    pub functions: Table,
    pub rules: Vec<RuleText>,
}

pub(super) struct RuleText {
    pub kind: Span,
    pub hidden: bool,
    pub find: Table,
    pub lets: Table,
    pub conditions: Vec<Span>,
    pub merge: Option<Span>,
    pub keep: Vec<Span>,
    pub claims: Option<Span>,
    pub prefer: Option<Span>,
    pub doubt: Option<Span>,
    pub roles: Table,
    pub measures: Table,
    pub inspections: Vec<InspectionText>,
    pub summary: Vec<Span>,
}

pub(super) struct InspectionText {
    pub size: Span,
    pub on: Option<Span>,
    pub broken_edge: Option<Span>,
    pub leg: Option<Span>,
}

impl RuleText {
    pub fn expressions(&self) -> impl Iterator<Item = &Span> {
        let tables = [&self.find, &self.lets, &self.roles, &self.measures].into_iter().flatten();
        let inspections = self.inspections.iter().flat_map(|text| [&text.on, &text.broken_edge, &text.leg]);
        let optional = [&self.merge, &self.prefer, &self.doubt].into_iter().chain(inspections).flatten();
        tables.map(|entry| &entry.1).chain(&self.conditions).chain(&self.keep).chain(optional)
    }
}

#[derive(Deserialize)]
struct Versioned {
    version: u32,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields, bound(deserialize = "'de: 'a"))]
struct RawFile<'a> {
    version: u32,
    #[serde(default)]
    import: Vec<&'a RawValue>,
    model: Option<&'a RawValue>,
    suits: Option<&'a RawValue>,
    #[serde(default)]
    expect: RawTable<'a>,
    #[serde(default)]
    limits: RawTable<'a>,
    #[serde(default)]
    constants: RawTable<'a>,
    #[serde(default)]
    define: RawTable<'a>,
    #[serde(default)]
    rules: Vec<RawRule<'a>>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields, bound(deserialize = "'de: 'a"))]
struct RawRule<'a> {
    kind: &'a RawValue,
    #[serde(default)]
    hidden: bool,
    find: RawTable<'a>,
    #[serde(default, rename = "let")]
    lets: RawTable<'a>,
    #[serde(default, rename = "where")]
    conditions: Vec<&'a RawValue>,
    merge: Option<&'a RawValue>,
    #[serde(default)]
    keep: Vec<&'a RawValue>,
    claims: Option<&'a RawValue>,
    prefer: Option<&'a RawValue>,
    doubt: Option<&'a RawValue>,
    #[serde(default)]
    roles: RawTable<'a>,
    #[serde(default)]
    measure: RawTable<'a>,
    #[serde(default)]
    inspect: Vec<RawInspection<'a>>,
    #[serde(default)]
    summary: Vec<&'a RawValue>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields, bound(deserialize = "'de: 'a"))]
struct RawInspection<'a> {
    size: &'a RawValue,
    on: Option<&'a RawValue>,
    broken_edge: Option<&'a RawValue>,
    leg: Option<&'a RawValue>,
}

#[derive(Default)]
struct RawTable<'a>(Vec<(&'a RawValue, &'a RawValue)>);

impl<'de: 'a, 'a> Deserialize<'de> for RawTable<'a> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        struct InOrder;

        impl<'de> Visitor<'de> for InOrder {
            type Value = RawTable<'de>;

            fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                f.write_str(r#"a table such as {"name": "expression"}"#)
            }

            fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> Result<Self::Value, A::Error> {
                std::iter::from_fn(|| map.next_entry().transpose()).collect::<Result<_, _>>().map(RawTable)
            }
        }

        deserializer.deserialize_map(InOrder)
    }
}

impl RuleFile {
    pub fn parse(whole: Span) -> Result<Self, RuleError> {
        let options = ron::Options::default().with_default_extension(Extensions::IMPLICIT_SOME);
        let parsed = options.from_str::<RawFile<'_>>(whole.text());
        // A newer file may have fields that we do not know, so its version is the better message.
        let version = match &parsed {
            Ok(raw) => Some(raw.version),
            Err(_) => options.from_str::<Versioned>(whole.text()).ok().map(|file| file.version),
        };
        if let Some(version) = version.filter(|version| !(1..=VERSION).contains(version)) {
            let at = whole.text().find("version:").unwrap_or(0);
            let error = whole.at(at, at).error(format!("the file has format version {version}"));
            return Err(error.advise(format!(
                "this program reads version {VERSION}; use a newer one, or write `version: {VERSION}`"
            )));
        }
        let raw = parsed.map_err(|error| layout_error(&whole, &error))?;
        let strings = Strings(&whole);
        Ok(Self {
            imports: strings.list(&raw.import)?,
            model: strings.optional(raw.model)?,
            suits: strings.optional(raw.suits)?,
            expectations: strings.table(&raw.expect)?,
            limits: strings.table(&raw.limits)?,
            constants: strings.table(&raw.constants)?,
            functions: strings.table(&raw.define)?,
            rules: raw.rules.iter().map(|rule| strings.rule(rule)).collect::<Result<_, _>>()?,
            whole: whole.clone(),
        })
    }
}

/// Finds raw values in the source that they borrow from.
struct Strings<'a>(&'a Span);

impl Strings<'_> {
    /// The inside of a quoted string, or a bare number.
    fn one(&self, raw: &RawValue) -> Result<Span, RuleError> {
        let text = raw.trim().get_ron();
        let start = text.as_ptr().addr() - self.0.text().as_ptr().addr();
        let span = self.0.at(start, start + text.len());
        match text.as_bytes() {
            [b'"', .., b'"'] => Ok(span.at(span.start + 1, span.end - 1)),
            _ if text.parse::<f64>().is_ok() => Ok(span),
            _ => Err(span.error("expected a string").advise("put names and expressions in double quotes")),
        }
    }

    fn optional(&self, raw: Option<&RawValue>) -> Result<Option<Span>, RuleError> {
        raw.map(|raw| self.one(raw)).transpose()
    }

    fn list(&self, raw: &[&RawValue]) -> Result<Vec<Span>, RuleError> {
        raw.iter().map(|raw| self.one(raw)).collect()
    }

    fn table(&self, raw: &RawTable<'_>) -> Result<Table, RuleError> {
        let mut table = Table::new();
        for (name, value) in &raw.0 {
            let name = self.one(name)?;
            if table.iter().any(|(other, _)| other.text() == name.text()) {
                return Err(name
                    .error(format!("`{}` is given twice", name.text()))
                    .advise("remove or rename one"));
            }
            table.push((name, self.one(value)?));
        }
        Ok(table)
    }

    fn rule(&self, raw: &RawRule<'_>) -> Result<RuleText, RuleError> {
        Ok(RuleText {
            kind: self.one(raw.kind)?,
            hidden: raw.hidden,
            find: self.table(&raw.find)?,
            lets: self.table(&raw.lets)?,
            conditions: self.list(&raw.conditions)?,
            merge: self.optional(raw.merge)?,
            keep: self.list(&raw.keep)?,
            claims: self.optional(raw.claims)?,
            prefer: self.optional(raw.prefer)?,
            doubt: self.optional(raw.doubt)?,
            roles: self.table(&raw.roles)?,
            measures: self.table(&raw.measure)?,
            inspections: raw.inspect.iter().map(|raw| self.inspection(raw)).collect::<Result<_, _>>()?,
            summary: self.list(&raw.summary)?,
        })
    }

    fn inspection(&self, raw: &RawInspection<'_>) -> Result<InspectionText, RuleError> {
        Ok(InspectionText {
            size: self.one(raw.size)?,
            on: self.optional(raw.on)?,
            broken_edge: self.optional(raw.broken_edge)?,
            leg: self.optional(raw.leg)?,
        })
    }
}

fn layout_error(whole: &Span, error: &SpannedError) -> RuleError {
    let offset = |position: Position| {
        let text = whole.text();
        let line: usize =
            text.split_inclusive('\n').take(position.line.saturating_sub(1)).map(str::len).sum();
        line + text[line..].chars().take(position.col.saturating_sub(1)).map(char::len_utf8).sum::<usize>()
    };
    let (start, end) = (offset(error.span.start), offset(error.span.end));
    let rest = whole.text()[start..end.max(start)].trim_start();
    let span = whole.at(end.max(start) - rest.len(), end.max(start));
    match &error.code {
        RonError::NoSuchStructField { expected, found, .. } => {
            span.error(format!("unknown field `{found}`")).advise(suggestion(found, expected.iter().copied()))
        }
        RonError::MissingStructField { field: "version", .. } => {
            whole.at(0, 0).error("the file has no `version`").advise(format!("begin it with `(version: {VERSION},`"))
        }
        RonError::MissingStructField { field: "size", .. } | RonError::ExpectedNamedStructLike("RawInspection") => {
            span.error("this names no size to inspect").advise(r#"write `inspect: [(size: "width")]`"#)
        }
        RonError::MissingStructField { field, .. } => {
            span.error(format!("this rule has no `{field}`")).advise("every rule needs `kind` and `find`")
        }
        other => span.error(other.to_string()).advise(
            r#"a file is `(version: 1, rules: [(kind: "…", find: {"a": "plane"}, where: ["…"])])`; look for a missing comma, quote or bracket"#,
        ),
    }
}
