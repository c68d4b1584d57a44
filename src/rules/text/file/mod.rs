//! The layout of a RON rule file. Each string is kept as its place in the source, for messages.

pub(crate) mod fields;
mod plain;
mod reader;

use crate::rules::text::diagnostic::Problems;
use crate::rules::text::source::Span;
use crate::step::EntityId;
use fields::Layout;
use reader::{Reader, Record};

/// The newest version of the format.
const VERSION: u32 = 1;

/// Names with their expressions, in the file's order.
pub(crate) type Table = Vec<(Span, Span)>;

pub(crate) struct RuleFile {
    pub whole: Span,
    pub imports: Vec<Span>,
    pub model: Option<Span>,
    pub suits: Option<Span>,
    /// Parts, each with whether `suits` holds for it.
    pub suits_examples: Table,
    pub expectations: Table,
    /// For each kind, the faces by which the network should know it.
    pub known_by: Table,
    pub limits: Table,
    /// For each kind, a condition on which a feature is not reported.
    pub left_out: Table,
    /// For each kind, the text of each flag with its condition.
    pub flags: Vec<(Span, Table)>,
    /// The kinds that a table begins with.
    pub order: Vec<Span>,
    pub constants: Table,
    /// New values for the constants of imported files.
    pub settings: Table,
    pub functions: Table,
    pub private_functions: Table,
    /// New bodies for imported functions.
    pub redefinitions: Table,
    pub rules: Vec<RuleText>,
    /// Rules that stand in for the imported ones of their kind.
    pub replacements: Vec<RuleText>,
    /// Rules whose one variable, `it`, is a match of the other rules of their kind.
    pub extensions: Vec<RuleText>,
    /// The kinds that are not reported.
    pub disabled: Vec<Span>,
}

#[derive(Clone)]
pub(crate) struct RuleText {
    pub kind: Span,
    /// False if some of it could not be read, so that it must not be planned.
    pub is_whole: bool,
    pub hidden: bool,
    pub find: Table,
    pub lets: Table,
    pub conditions: Vec<Span>,
    /// The name of each condition of `where` or `keep` that has one, with the condition.
    pub condition_names: Table,
    pub merge: Option<Span>,
    pub keep: Vec<Span>,
    pub claims: Option<Span>,
    pub competes: Option<Span>,
    pub stake: Option<Span>,
    pub advice: Table,
    /// `prefer`, if it is one number.
    pub prefer: Option<Span>,
    /// `prefer`, if it is a table.
    pub evidence: Table,
    pub like: Option<Span>,
    pub omitted: Vec<Span>,
    pub doubt: Option<Span>,
    pub roles: Table,
    pub measures: Table,
    pub inspections: Vec<InspectionText>,
    pub summary: Vec<Span>,
    pub examples: Vec<ExampleText>,
}

#[derive(Clone)]
pub(crate) struct InspectionText {
    pub size: Span,
    pub on: Option<Span>,
    pub broken_edge: Option<Span>,
    pub leg: Option<Span>,
}

#[derive(Clone)]
pub(crate) struct ExampleText {
    pub part: String,
    pub count: Option<usize>,
    pub sizes: Table,
    pub faces: Vec<Vec<EntityId>>,
    pub not: Vec<Vec<EntityId>>,
}

impl RuleText {
    /// The name that the file gives to one of its conditions.
    pub fn name_of(&self, condition: &Span) -> Option<&Span> {
        self.condition_names.iter().find(|named| named.1.start == condition.start).map(|named| &named.0)
    }

    /// Whether it has a role or measure of its own by this name.
    pub fn gives(&self, name: &str) -> bool {
        self.roles.iter().chain(&self.measures).any(|(own, _)| own.text() == name)
    }

    pub fn expressions(&self) -> impl Iterator<Item = &Span> {
        let tables = [&self.find, &self.lets, &self.roles, &self.measures, &self.evidence, &self.advice]
            .into_iter()
            .flatten();
        let inspections = self.inspections.iter().flat_map(|text| [&text.on, &text.broken_edge, &text.leg]);
        let optional = [&self.merge, &self.prefer, &self.doubt, &self.stake, &self.like]
            .into_iter()
            .chain(inspections)
            .flatten();
        tables.map(|entry| &entry.1).chain(&self.conditions).chain(&self.keep).chain(optional)
    }

    fn read(record: &Record, layout: &Layout, problems: &mut Problems) -> Option<Self> {
        let mut own = Problems::default();
        let read = &mut Reader(&mut own);
        let (kind, find, lets) =
            (read.string(record.get("kind")), read.table(record.get("find")), read.table(record.get("let")));
        let is_whole =
            layout.required.iter().all(|name| record.get(name).is_some()) && record.is_known(layout);
        let mut condition_names = Table::new();
        let [conditions, keep] =
            ["where", "keep"].map(|name| read.conditions(record.get(name), &mut condition_names));
        let prefer = record.get("prefer");
        let has_table = prefer.is_some_and(|prefer| prefer.text().starts_with('{'));
        let text = kind.map(|kind| Self {
            kind,
            is_whole,
            hidden: read.value(record.get("hidden"), "`true` or `false`", "hidden: true").unwrap_or(false),
            find,
            lets,
            conditions,
            condition_names,
            merge: read.string(record.get("merge")),
            keep,
            claims: read.string(record.get("claims")),
            competes: read.string(record.get("competes")),
            stake: read.string(record.get("stake")),
            advice: read.table(record.get("advice")),
            prefer: read.string(prefer.filter(|_| !has_table)),
            evidence: read.table(prefer.filter(|_| has_table)),
            like: read.string(record.get("like")),
            omitted: read.list(record.get("omit")),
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
        let [rules, replacements, mut extensions] =
            [("rules", fields::RULE), ("replace", fields::RULE), ("extend", fields::EXTENSION)].map(
                |(name, layout)| {
                    let records = read.records(record.get(name), &layout);
                    records
                        .iter()
                        .filter_map(|record| RuleText::read(record, &layout, read.0))
                        .collect::<Vec<_>>()
                },
            );
        for extension in &mut extensions {
            extension.find = vec![(Span::whole(String::new(), "it".into()), extension.kind.clone())];
        }
        Some(Self {
            imports: read.list(record.get("import")),
            model: read.string(record.get("model")),
            suits: read.string(record.get("suits")),
            suits_examples: read.table(record.get("suits_examples")),
            expectations: read.table(record.get("expect")),
            known_by: read.table(record.get("known_by")),
            limits: read.table(record.get("limits")),
            left_out: read.table(record.get("leave_out")),
            order: read.list(record.get("order")),
            flags: read.tables(record.get("flags")),
            constants: read.table(record.get("constants")),
            settings: read.table(record.get("set")),
            functions: read.table(record.get("define")),
            private_functions: read.table(record.get("private")),
            redefinitions: read.table(record.get("redefine")),
            disabled: read.list(record.get("disable")),
            rules,
            replacements,
            extensions,
            whole,
        })
    }

    pub fn has_constant(&self, name: &str) -> bool {
        self.constants.iter().any(|(own, _)| own.text() == name)
    }

    pub fn makes_kind(&self, name: &str) -> bool {
        self.rules.iter().any(|rule| rule.kind.text() == name)
    }

    /// Whether it has a function of this name that other files see.
    pub fn defines_function(&self, name: &str) -> bool {
        self.functions.iter().any(|(heading, _)| heading.words().next() == Some(name))
    }

    /// The heading and the body of each function, private or not.
    pub fn all_functions(&self) -> impl Iterator<Item = &(Span, Span)> {
        self.functions.iter().chain(&self.private_functions).chain(&self.redefinitions)
    }

    pub fn all_rules(&self) -> impl Iterator<Item = &RuleText> {
        self.rules.iter().chain(&self.replacements).chain(&self.extensions)
    }

    /// The tables whose keys begin with a kind, and whose expressions are about a feature, `it`.
    pub fn tables_by_kind(&self) -> [&Table; 4] {
        [&self.expectations, &self.known_by, &self.limits, &self.left_out]
    }

    /// Every expression in it.
    pub fn expressions(&self) -> impl Iterator<Item = &Span> {
        let tables = self.tables_by_kind().into_iter().chain([&self.constants, &self.settings]);
        (tables.chain(self.flags.iter().map(|flags| &flags.1)).flatten())
            .chain(self.all_functions())
            .map(|entry| &entry.1)
            .chain(&self.suits)
            .chain(self.all_rules().flat_map(RuleText::expressions))
    }
}
