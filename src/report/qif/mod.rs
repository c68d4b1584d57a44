//! A QIF 3.0 document: what to measure, to what limits, and where to touch it.

mod characteristics;
mod datums;
mod features;
mod fixing;
mod geometric;
mod locus;
mod method;
mod shapes;
mod spots;
mod xml;

use std::io::{self, Write};

use uuid::Uuid;

use super::unprepared;
use crate::inspect::Probes;
use crate::math::LengthUnit;
use crate::recognize::{Body, Report, Subject};
use datums::Datums;
use features::Features;
use xml::Xml;

/// The number by which one part of the document refers to another.
#[derive(Clone, Copy, Debug)]
struct QifId(usize);

impl std::fmt::Display for QifId {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        self.0.fmt(f)
    }
}

const STANDARD: QifId = QifId(1);

#[derive(Default)]
struct Aspects {
    definitions: Vec<Xml>,
    nominals: Vec<Xml>,
    items: Vec<Xml>,
}

impl Aspects {
    fn lists(self, of: &str) -> impl Iterator<Item = Xml> {
        let lists = [("Definitions", self.definitions), ("Nominals", self.nominals), ("Items", self.items)];
        lists.into_iter().filter_map(move |(aspect, items)| Xml::list(&format!("{of}{aspect}"), items))
    }
}

/// The document as it is put together.
struct Plan {
    unit: LengthUnit,
    last_id: QifId,
    datums: Datums,
    features: Features,
    characteristics: Aspects,
}

/// What a feature or a characteristic is written for.
#[derive(Clone, Copy)]
struct Context<'a> {
    body: &'a Body,
    /// It tells the names of one body from those of another.
    prefix: &'a str,
    name: &'a str,
    kind: &'a str,
    probes: &'a Probes,
}

pub(super) fn write(report: &Report, unit: LengthUnit, out: &mut impl Write) -> io::Result<()> {
    let (datums, features, characteristics) = Default::default();
    let mut plan = Plan { unit, last_id: STANDARD, datums, features, characteristics };
    for (body, place) in report.bodies.iter().zip(1..) {
        let prefix = match body.file {
            _ if report.bodies.len() == 1 => String::new(),
            Some(_) => format!("F{place}_B{}_", body.id.number()),
            None => format!("B{}_", body.id.number()),
        };
        plan.features.begin_body();
        plan.add_body(body, &prefix)?;
    }
    // The same plan always gets the same identity, and another plan another.
    let contents = serde_json::to_vec(&(report, unit.name()))?;
    let mut parts = vec![
        Xml::text("QPId", Uuid::new_v5(&Uuid::NAMESPACE_OID, &contents)),
        header(report),
        standards(report),
        units(unit),
    ];
    parts.extend(plan.datums.lists());
    parts.extend(plan.features.into_xml());
    if !plan.characteristics.items.is_empty() {
        let standard = [Xml::text("FormalStandardId", STANDARD)].into_iter();
        parts.push(Xml::new("Characteristics", standard.chain(plan.characteristics.lists("Characteristic"))));
    }
    let document = Xml::new("QIFDocument", parts).with("xmlns", "http://qifstandards.org/xsd/qif3");
    document.with("versionQIF", "3.0.0").with("idMax", plan.last_id).write_document(out)
}

fn header(report: &Report) -> Xml {
    let about = format!("Inspection plan for {}. Positions are in each part's own coordinates.", report.file);
    let warnings = report.warnings.iter().map(|warning| format!(" Warning: {warning}."));
    let application =
        Xml::new("Application", [Xml::text("Name", concat!("recognize ", env!("CARGO_PKG_VERSION")))]);
    Xml::new("Header", [application, Xml::text("Description", about + &warnings.collect::<String>())])
}

/// QIF demands a standard. Without general tolerances, it is the one for linear sizes.
fn standards(report: &Report) -> Xml {
    let designator = report.tolerance.map_or("14405-1", |class| class.name().trim_start_matches("ISO "));
    let organization = Xml::new("Organization", [Xml::text("StandardsOrganizationEnum", "ISO")]);
    let standard = Xml::new("Standard", [organization, Xml::text("Designator", designator)]);
    Xml::new("StandardsDefinitions", [standard.with("id", STANDARD)]).with("n", 1)
}

fn units(unit: LengthUnit) -> Xml {
    let named = |element: &str, si: &str, name: &str, factor: f64| {
        Xml::new(
            element,
            [
                Xml::text("SIUnitName", si),
                Xml::text("UnitName", name),
                Xml::new("UnitConversion", [Xml::text("Factor", factor)]),
            ],
        )
    };
    let primary = [
        named("AngularUnit", "radian", "degree", 1f64.to_radians()),
        named("LinearUnit", "meter", unit.name(), crate::math::rounded(unit.millimetres() / 1e3, 9)),
    ];
    Xml::new("FileUnits", [Xml::new("PrimaryUnits", primary)])
}

fn attributes<'a>(pairs: impl IntoIterator<Item = (&'a str, String)>) -> Option<Xml> {
    let attribute = |(name, value)| Xml::new("AttributeStr", []).with("name", name).with("value", value);
    Xml::list("Attributes", pairs.into_iter().map(attribute))
}

fn id_list(name: &str, ids: impl IntoIterator<Item = QifId>) -> Option<Xml> {
    Xml::list(name, ids.into_iter().map(|id| Xml::text("Id", id)))
}

impl Plan {
    fn next_id(&mut self) -> QifId {
        self.last_id.0 += 1;
        self.last_id
    }

    /// Faces that several features are measured on are one QIF feature. It is named after its datum, or
    /// after the feature whose first characteristic needs it, if there is one.
    fn add_body(&mut self, body: &Body, prefix: &str) -> io::Result<()> {
        let inspected: Vec<(Subject<'_>, Context<'_>)> = (body.subjects())
            .map(|subject| {
                let Subject { name, kind, probes, .. } = subject;
                Ok((subject, Context { body, prefix, name, kind, probes: probes.ok_or_else(unprepared)? }))
            })
            .collect::<io::Result<_>>()?;
        self.add_datums(body, prefix);
        for leading in [true, false] {
            for (subject, context) in &inspected {
                let sizes = subject.characteristics.iter().take(if leading { 1 } else { usize::MAX });
                for &place in sizes.flat_map(|size| &size.elements) {
                    let suffix = if place == 0 { String::new() } else { format!("_{}", place + 1) };
                    self.add_element(context, &suffix, &context.probes.elements[place]);
                }
            }
        }
        for (subject, context) in &inspected {
            for size in subject.characteristics {
                match body.tolerance_of(size).or(size.as_profile().as_ref()) {
                    Some(tolerance) => self.add_tolerance(context, subject.status, size, tolerance),
                    None => self.add_size(context, subject.status, size),
                }
            }
        }
        Ok(())
    }
}
