//! A QIF 3.0 document: what to measure, to what limits, and where to touch it.

mod pairs;
mod shapes;
mod xml;

use std::io::{self, Write};

use rustc_hash::FxHashMap;
use uuid::Uuid;

use super::{unprepared, words};
use crate::inspect::{Characteristic, Element, Probes, Shape, Unit};
use crate::math::LengthUnit;
use crate::recognize::{Body, Report, Subject};
use crate::step::EntityId;
use shapes::Geometry;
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

#[derive(Clone, Copy)]
struct FeatureIds {
    nominal: QifId,
    item: QifId,
}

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

struct Plan {
    unit: LengthUnit,
    last_id: QifId,
    features: Aspects,
    point_sets: Vec<Xml>,
    characteristics: Aspects,
}

pub(super) fn write(report: &Report, unit: LengthUnit, out: &mut impl Write) -> io::Result<()> {
    let mut plan = Plan {
        unit,
        last_id: STANDARD,
        features: Aspects::default(),
        point_sets: Vec::new(),
        characteristics: Aspects::default(),
    };
    for body in &report.bodies {
        let prefix = if report.bodies.len() > 1 { format!("B{}_", body.id.number()) } else { String::new() };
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
    if !plan.features.items.is_empty() {
        let features = plan.features.lists("Feature").chain(Xml::list("NominalPointSets", plan.point_sets));
        let characteristics = [Xml::text("FormalStandardId", STANDARD)]
            .into_iter()
            .chain(plan.characteristics.lists("Characteristic"));
        parts.extend([Xml::new("Features", features), Xml::new("Characteristics", characteristics)]);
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

fn attributes<const N: usize>(pairs: [(&str, String); N]) -> Option<Xml> {
    Xml::list(
        "Attributes",
        pairs.map(|(name, value)| Xml::new("AttributeStr", []).with("name", name).with("value", value)),
    )
}

impl Plan {
    fn next_id(&mut self) -> QifId {
        self.last_id.0 += 1;
        self.last_id
    }

    /// Faces that several features are measured on are one QIF feature. It is named after the
    /// feature whose first characteristic needs it, if there is one.
    fn add_body(&mut self, body: &Body, prefix: &str) -> io::Result<()> {
        let inspected: Vec<(Subject<'_>, &Probes)> = (body.subjects())
            .map(|subject| Ok((subject, subject.probes.ok_or_else(unprepared)?)))
            .collect::<io::Result<_>>()?;
        let mut known: FxHashMap<&[EntityId], FeatureIds> = FxHashMap::default();
        for leading in [true, false] {
            for &(subject, probes) in &inspected {
                let count = if leading { subject.characteristics[0].elements.len() } else { usize::MAX };
                for (place, element) in probes.elements.iter().enumerate().take(count) {
                    let suffix = if place == 0 { String::new() } else { format!("_{}", place + 1) };
                    let name = format!("{prefix}{}{suffix}", subject.name);
                    known
                        .entry(&element.faces)
                        .or_insert_with(|| self.add_element(&name, body, subject, element, probes));
                }
            }
        }
        for (subject, probes) in inspected {
            for size in subject.characteristics {
                let name = format!("{prefix}{} {}", subject.name, size.name);
                let pairs = pairs::own_sizes(size, probes);
                for (own, points) in &pairs {
                    let number = format!("{}.{}", size.number, own.number);
                    let ids = [0, 1].map(|side| {
                        let name = format!("{prefix}{}_{number}_{}", subject.name, side + 1);
                        self.add_element(&name, body, subject, &points[side], probes)
                    });
                    self.add_characteristic(
                        [&format!("{name} {}", own.number), &number],
                        subject,
                        own,
                        "Thickness",
                        &ids,
                    );
                }
                if !pairs.is_empty() {
                    continue;
                }
                let elements: Vec<&Element> =
                    size.elements.iter().map(|&place| &probes.elements[place]).collect();
                let ids: Vec<FeatureIds> = elements.iter().map(|element| known[&element.faces[..]]).collect();
                self.add_characteristic(
                    [&name, &size.number.to_string()],
                    subject,
                    size,
                    type_of(size, &elements),
                    &ids,
                );
            }
        }
        Ok(())
    }

    fn add_element(
        &mut self,
        name: &str,
        body: &Body,
        subject: Subject<'_>,
        element: &Element,
        probes: &Probes,
    ) -> FeatureIds {
        let (typed, [definition, nominal, item]) =
            (Geometry(self.unit).typed(&element.shape), [(); 3].map(|()| self.next_id()));
        let tag = |aspect: &str| format!("{}Feature{aspect}", typed.name);
        let reach = if element.points.is_empty() { "out of reach" } else { "reached" };
        let about = attributes([
            ("body", format!("{} {}", body.id, body.name)),
            ("kind", subject.kind.into()),
            ("faces", element.faces.iter().map(ToString::to_string).collect::<Vec<_>>().join(" ")),
            ("probe", format!("{reach} with a {} {} ball", self.unit.format(probes.ball), self.unit.name())),
        ]);
        let points = self
            .add_points(element, probes)
            .and_then(|id| Xml::list("PointList", [Xml::text("WholePointSetId", id)]));
        let named = [Xml::text("Name", name), Xml::text("FeatureDefinitionId", definition)];
        let nominal_parts = about.into_iter().chain(named).chain(points).chain(typed.nominal);
        let mode = Xml::new("DeterminationMode", [Xml::new("Checked", [])]);
        let item_parts = [Xml::text("FeatureNominalId", nominal), Xml::text("FeatureName", name), mode];
        self.features.definitions.push(Xml::new(tag("Definition"), typed.definition).with("id", definition));
        self.features.nominals.push(Xml::new(tag("Nominal"), nominal_parts).with("id", nominal));
        self.features.items.push(Xml::new(tag("Item"), item_parts).with("id", item));
        FeatureIds { nominal, item }
    }

    fn add_points(&mut self, element: &Element, probes: &Probes) -> Option<QifId> {
        let points = element.points.iter().map(|&place| {
            let probe = probes.points[place];
            let parts = [
                Geometry(self.unit).point("Point", probe.point.into()),
                Xml::direction("Normal", probe.normal.into()),
            ];
            Xml::new("MeasurePoint", parts).with("id", self.next_id())
        });
        let (set, id) = (Xml::list("NominalPointSet", points)?, self.next_id());
        self.point_sets.push(set.with("id", id));
        Some(id)
    }

    fn add_characteristic(
        &mut self,
        [name, number]: [&str; 2],
        subject: Subject<'_>,
        size: &Characteristic,
        of: &str,
        on: &[FeatureIds],
    ) {
        let [definition, nominal, item] = [(); 3].map(|()| self.next_id());
        let tag = |aspect: &str| format!("{of}Characteristic{aspect}");
        let unit = self.unit;
        let value = |name: &str, value: f64| Xml::text(name, words::exact(value, size.unit, unit));
        let limits = match size.lower.zip(size.upper) {
            Some((lower, upper)) => Xml::new(
                "Tolerance",
                [value("MaxValue", upper), value("MinValue", lower), Xml::text("DefinedAsLimit", true)],
            ),
            None => Xml::text("NonTolerance", "MEASURED"),
        };
        let what = of.starts_with("UserDefined").then(|| {
            Xml::text("WhatToMeasure", format!("{} of the {}", size.name, subject.kind).replace('_', " "))
        });
        let ids = |list: &str, id: fn(&FeatureIds) -> QifId| {
            Xml::list(list, on.iter().map(|ids| Xml::text("Id", id(ids))))
        };
        let nominal_parts = [
            Some(Xml::text("CharacteristicDefinitionId", definition)),
            ids("FeatureNominalIds", |ids| ids.nominal),
            Some(Xml::text("Name", name)),
            Some(value("TargetValue", size.nominal)),
        ];
        let item_parts = [
            attributes([("status", subject.status.name().into())]),
            Some(Xml::text("Name", name)),
            Some(Xml::new("CharacteristicDesignator", [Xml::text("Designator", number)])),
            ids("FeatureItemIds", |ids| ids.item),
            Some(Xml::text("CharacteristicNominalId", nominal)),
        ];
        let Aspects { definitions, nominals, items } = &mut self.characteristics;
        definitions
            .push(Xml::new(tag("Definition"), [limits].into_iter().chain(what)).with("id", definition));
        nominals.push(Xml::new(tag("Nominal"), nominal_parts.into_iter().flatten()).with("id", nominal));
        items.push(Xml::new(tag("Item"), item_parts.into_iter().flatten()).with("id", item));
    }
}

/// A machine works out a diameter or a width from the feature itself, so those types are used only
/// where that gives our nominal. A bolt circle's diameter is not that of its holes.
fn type_of(size: &Characteristic, elements: &[&Element]) -> &'static str {
    let all = |value: fn(&Shape) -> Option<f64>| {
        elements
            .iter()
            .all(|element| value(&element.shape).is_some_and(|value| (value - size.nominal).abs() <= 1e-3))
    };
    let is_called = |name: &str| size.name.ends_with(name);
    match size.unit {
        Unit::Degree if all(included_angle) => "Angle",
        Unit::Degree => "UserDefinedAngular",
        _ if is_called("diameter") && all(|shape| shape.radius().map(|radius| 2.0 * radius)) => "Diameter",
        _ if is_called("radius") && all(Shape::radius) => "Radius",
        _ if is_called("thickness") => "Thickness",
        _ if all(|shape| if let Shape::Planes { width, .. } = shape { Some(*width) } else { None }) => {
            "Width"
        }
        _ if is_called("height") => "Height",
        _ if is_called("depth") => "Depth",
        _ => "UserDefinedLinear",
    }
}

fn included_angle(shape: &Shape) -> Option<f64> {
    if let Shape::Cone { half_angle, .. } = shape { Some(2.0 * half_angle.to_degrees()) } else { None }
}
