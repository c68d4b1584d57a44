//! The layout of a RON rule file. Each string is kept as its place in the source, for messages.

pub(super) mod fields;
mod plain;
mod reader;

use super::diagnostic::Problems;
use super::source::Span;
use crate::step::EntityId;
use reader::{Reader, Record};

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
    /// For each kind, the text of each flag with its condition.
    pub flags: Vec<(Span, Table)>,
    /// The kinds that a table begins with.
    pub order: Vec<Span>,
    pub constants: Table,
    /// New values for the constants of imported files.
    pub settings: Table,
    pub functions: Table,
    pub private_functions: Table,
    pub rules: Vec<RuleText>,
}

#[derive(Clone)]
pub(super) struct RuleText {
    pub kind: Span,
    /// False if some of it could not be read, so that it must not be planned.
    pub is_whole: bool,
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
    pub examples: Vec<ExampleText>,
}

#[derive(Clone)]
pub(super) struct InspectionText {
    pub size: Span,
    pub on: Option<Span>,
    pub broken_edge: Option<Span>,
    pub leg: Option<Span>,
}

#[derive(Clone)]
pub(super) struct ExampleText {
    pub part: String,
    pub count: Option<usize>,
    pub sizes: Table,
    pub faces: Vec<Vec<EntityId>>,
    pub not: Vec<Vec<EntityId>>,
}

impl RuleText {
    pub fn expressions(&self) -> impl Iterator<Item = &Span> {
        let tables = [&self.find, &self.lets, &self.roles, &self.measures].into_iter().flatten();
        let inspections = self.inspections.iter().flat_map(|text| [&text.on, &text.broken_edge, &text.leg]);
        let optional = [&self.merge, &self.prefer, &self.doubt].into_iter().chain(inspections).flatten();
        tables.map(|entry| &entry.1).chain(&self.conditions).chain(&self.keep).chain(optional)
    }

    fn read(record: &Record, problems: &mut Problems) -> Option<Self> {
        let mut own = Problems::default();
        let read = &mut Reader(&mut own);
        let (kind, find, lets) =
            (read.string(record.get("kind")), read.table(record.get("find")), read.table(record.get("let")));
        let is_whole = record.get("find").is_some() && record.is_known(&fields::RULE);
        let text = kind.map(|kind| Self {
            kind,
            is_whole,
            hidden: read.value(record.get("hidden"), "`true` or `false`", "hidden: true").unwrap_or(false),
            find,
            lets,
            conditions: read.list(record.get("where")),
            merge: read.string(record.get("merge")),
            keep: read.list(record.get("keep")),
            claims: read.string(record.get("claims")),
            prefer: read.string(record.get("prefer")),
            doubt: read.string(record.get("doubt")),
            roles: read.table(record.get("roles")),
            measures: read.table(record.get("measure")),
            inspections: (read.records(record.get("inspect"), &fields::INSPECTION).iter())
                .filter_map(|record| InspectionText::read(record, read))
                .collect(),
            summary: read.list(record.get("summary")),
            examples: (read.records(record.get("examples"), &fields::EXAMPLE).iter())
                .filter_map(|record| ExampleText::read(record, read))
                .collect(),
        });
        let is_whole = problems.note(own.or(is_whole)).unwrap_or(false);
        text.map(|text| Self { is_whole, ..text })
    }
}

impl InspectionText {
    fn read(record: &Record, read: &mut Reader<'_>) -> Option<Self> {
        let [size, on, broken_edge, leg] =
            ["size", "on", "broken_edge", "leg"].map(|name| read.string(record.get(name)));
        Some(Self { size: size?, on, broken_edge, leg })
    }
}

impl ExampleText {
    fn read(record: &Record, read: &mut Reader<'_>) -> Option<Self> {
        let place = record.get("part")?.clone();
        if ["count", "faces", "not"].iter().all(|name| record.get(name).is_none()) {
            read.0.add(
                place.error("this example does not say what to find").advise("give it a `count`, or `faces`"),
            );
        }
        let [faces, not] = ["faces", "not"].map(|name| {
            read.value(record.get(name), "lists of face numbers", "[[12, 15, 40]]").unwrap_or_default()
        });
        Some(Self {
            count: read.value(record.get("count"), "a whole number", "count: 2"),
            sizes: read.table(record.get("sizes")),
            part: read.value(Some(&place), "a path", r#""parts/block.step""#)?,
            faces,
            not,
        })
    }
}

impl RuleFile {
    /// What can be read of it; `None` if not even its brackets can.
    pub fn parse(whole: Span, problems: &mut Problems) -> Option<Self> {
        let read = &mut Reader(problems);
        let record = read.fields(&whole, &fields::FILE)?;
        // A newer file may have fields that we do not know, so its version is the better message.
        let version = read.value::<u32>(record.get("version"), "a whole number", "version: 1");
        if let Some((version, span)) =
            version.filter(|version| !(1..=VERSION).contains(version)).zip(record.get("version"))
        {
            problems.add(span.error(format!("the file has format version {version}")).advise(format!(
                "this program reads version {VERSION}; use a newer one, or write `version: {VERSION}`"
            )));
            return None;
        }
        read.check(&whole, &record, &fields::FILE);
        let rules = read.records(record.get("rules"), &fields::RULE);
        Some(Self {
            imports: read.list(record.get("import")),
            model: read.string(record.get("model")),
            suits: read.string(record.get("suits")),
            expectations: read.table(record.get("expect")),
            limits: read.table(record.get("limits")),
            order: read.list(record.get("order")),
            flags: read.tables(record.get("flags")),
            constants: read.table(record.get("constants")),
            settings: read.table(record.get("set")),
            functions: read.table(record.get("define")),
            private_functions: read.table(record.get("private")),
            rules: rules.iter().filter_map(|record| RuleText::read(record, problems)).collect(),
            whole,
        })
    }

    /// The heading and the body of each function, private or not.
    pub fn all_functions(&self) -> impl Iterator<Item = &(Span, Span)> {
        self.functions.iter().chain(&self.private_functions)
    }

    /// Every expression in it.
    pub fn expressions(&self) -> impl Iterator<Item = &Span> {
        let tables = [&self.expectations, &self.limits, &self.constants, &self.settings];
        (tables.into_iter().chain(self.flags.iter().map(|flags| &flags.1)).flatten())
            .chain(self.all_functions())
            .map(|entry| &entry.1)
            .chain(&self.suits)
            .chain(self.rules.iter().flat_map(RuleText::expressions))
    }
}
