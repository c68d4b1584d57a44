//! What the viewer is told. Sizes are already text, in the unit that was asked for.

use std::io;
use std::mem::discriminant;

use serde::Serialize;

use super::geometry::Geometry;
use crate::inspect::{Characteristic, LimitSource, ProbePoint, Reach};
use crate::math::LengthUnit;
use crate::recognize::{self, Check, DatumFeature, DatumSource, Face, Placement, Report, Status, Subject};
use crate::report::requirement::Requirement;
use crate::report::{making, rows, unprepared, words};
use crate::revision::ChangeKind;
use crate::step::EntityId;

#[derive(Serialize)]
pub(super) struct Page<'a> {
    pub file: &'a str,
    /// On a page of changes, the old revision's.
    pub old_file: Option<&'a str>,
    pub unit: &'static str,
    pub millimetres: f64,
    pub tolerance: Option<&'static str>,
    pub warnings: &'a [String],
    pub bodies: Vec<Body<'a>>,
    /// The summary of each row of the list, in the table's order.
    pub rows: Vec<String>,
}

#[derive(Serialize)]
pub(super) struct Body<'a> {
    id: EntityId,
    name: &'a str,
    pub is_old: bool,
    pub placements: Vec<Placement>,
    /// Its stock and setups.
    making: Option<String>,
    /// The direction of its main setup.
    upwards: Option<[f64; 3]>,
    faces: &'a [Face],
    pub features: Vec<Feature<'a>>,
    pub datums: Vec<Feature<'a>>,
    has_own_datums: bool,
    pub unexplained: &'a [EntityId],
    geometry: Geometry,
}

#[derive(Serialize)]
pub(super) struct Feature<'a> {
    name: &'a str,
    kind: &'a str,
    pub summary: String,
    /// Its place in the page's `rows`. Datums, changes and a body's own sizes have none.
    #[serde(skip_serializing_if = "Option::is_none")]
    row: Option<usize>,
    /// On a page of changes, what has happened to it.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub change: Option<ChangeKind>,
    pub faces: Vec<EntityId>,
    #[serde(skip_serializing_if = "Option::is_none")]
    setup: Option<String>,
    check: Check,
    sizes: Vec<Size<'a>>,
    /// The faces of its first characteristic.
    measured: &'a [EntityId],
    probing: Option<String>,
    reached: bool,
    points: &'a [ProbePoint],
    pairs: &'a [[usize; 2]],
    /// The distance between the points of each pair.
    nominals: Vec<String>,
    flags: &'a [String],
}

/// A parameter or a characteristic.
#[derive(Serialize)]
struct Size<'a> {
    name: &'a str,
    value: String,
    #[serde(flatten)]
    inspected: Option<Inspected<'a>>,
}

#[derive(Serialize)]
struct Inspected<'a> {
    number: usize,
    limits: Option<String>,
    from: Option<LimitSource>,
    requirement: Requirement,
    faces: &'a [EntityId],
}

impl<'a> Size<'a> {
    fn of(body: &recognize::Body, size: &'a Characteristic, unit: LengthUnit) -> Self {
        let is_geometric = body.tolerance_of(size).is_some();
        let inspected = Inspected {
            number: size.number,
            limits: words::limits(size, unit).filter(|_| !is_geometric),
            from: size.limits_from,
            requirement: Requirement::of(body, size, unit),
            faces: &size.faces,
        };
        let value = if is_geometric { String::new() } else { words::size(size.nominal, size.unit, unit) };
        Self { name: &size.name, value, inspected: Some(inspected) }
    }
}

impl<'a> Page<'a> {
    pub fn of(report: &'a Report, unit: LengthUnit) -> io::Result<Self> {
        let body = |body: &'a recognize::Body| {
            Ok(Body {
                id: body.id,
                name: &body.name,
                is_old: false,
                placements: body.placements.clone(),
                making: making::of_body(body, making::FEW_SETUPS, unit),
                upwards: body.setups.first().map(|setup| setup.direction),
                faces: &body.faces,
                features: (body.features.iter().map(|feature| Feature::of(body, feature, unit)))
                    .chain(body.overall().map(|overall| Feature::overall(body, overall, unit)))
                    .collect(),
                datums: body.datums.iter().map(|datum| Feature::datum(datum, unit)).collect(),
                has_own_datums: body.datums.iter().any(|datum| datum.source == DatumSource::File),
                unexplained: &body.unexplained,
                geometry: Geometry::of(body.drawing.as_ref().ok_or_else(unprepared)?)?,
            })
        };
        let mut page = Self {
            file: &report.file,
            old_file: None,
            unit: unit.name(),
            millimetres: unit.millimetres(),
            tolerance: report.tolerance.map(|class| class.name()),
            warnings: &report.warnings,
            bodies: report.bodies.iter().map(body).collect::<io::Result<_>>()?,
            rows: Vec::new(),
        };
        page.gather_rows(report, unit);
        Ok(page)
    }

    /// One list serves all bodies. A row has one verdict, so the check and the flags part rows too.
    fn gather_rows(&mut self, report: &Report, unit: LengthUnit) {
        let features: Vec<_> = report.bodies.iter().flat_map(|body| &body.features).collect();
        let mut shown: Vec<&mut Feature<'a>> = (self.bodies.iter_mut().zip(&report.bodies))
            .flat_map(|(shown, body)| shown.features.iter_mut().take(body.features.len()))
            .collect();
        for row in
            rows::gather(&features, unit, |feature| (discriminant(&feature.check.status), &feature.flags))
        {
            row.members.iter().for_each(|&member| shown[member].row = Some(self.rows.len()));
            self.rows.push(row.summary);
        }
    }
}

impl<'a> Feature<'a> {
    /// The characteristics that are no parameters follow those that are.
    pub fn of(body: &recognize::Body, feature: &'a recognize::Feature, unit: LengthUnit) -> Self {
        let mut left: Vec<&Characteristic> = feature.characteristics.iter().collect();
        let size = |parameter: &'a recognize::Parameter| match left
            .iter()
            .position(|size| size.name == parameter.name)
        {
            Some(place) => Size::of(body, left.remove(place), unit),
            None => Size { name: &parameter.name, value: words::value(parameter, unit), inspected: None },
        };
        let mut sizes: Vec<Size<'a>> = feature.parameters.iter().map(size).collect();
        sizes.extend(left.into_iter().map(|size| Size::of(body, size, unit)));
        Self {
            summary: feature.summary_in(unit),
            faces: feature.faces.clone(),
            setup: making::of_feature(body, feature),
            check: feature.check.clone(),
            sizes,
            flags: &feature.flags,
            ..Self::plan_of(feature.subject(), unit)
        }
    }

    pub fn overall(body: &recognize::Body, subject: Subject<'a>, unit: LengthUnit) -> Self {
        let sizes = || subject.characteristics.iter();
        let extents = body.size.iter().flatten().map(|&size| unit.format(size));
        Self {
            summary: extents.collect::<Vec<_>>().join(" × "),
            faces: sizes().flat_map(|size| size.faces.clone()).collect(),
            sizes: sizes().map(|size| Size::of(body, size, unit)).collect(),
            ..Self::plan_of(subject, unit)
        }
    }

    fn datum(datum: &'a DatumFeature, unit: LengthUnit) -> Self {
        let probes = datum.probes.as_ref();
        let subject = Subject {
            name: &datum.label,
            kind: "datum",
            status: Status::RuleOnly,
            characteristics: &[],
            probes,
            feature: None,
        };
        let source = match datum.source {
            DatumSource::File => "from the file",
            DatumSource::User => "as named",
            DatumSource::Proposed => "proposed",
        };
        let touched = probes.into_iter().flat_map(|probes| &probes.points).map(|probe| probe.face);
        let mut faces: Vec<EntityId> = datum.faces.iter().copied().chain(touched).collect();
        faces.sort_unstable();
        faces.dedup();
        Self { summary: format!("{}, {source}", datum.label), faces, ..Self::plan_of(subject, unit) }
    }

    /// With only its name and its probe points.
    fn plan_of(subject: Subject<'a>, unit: LengthUnit) -> Self {
        let probes = subject.probes;
        Self {
            name: subject.name,
            kind: subject.kind,
            summary: String::new(),
            row: None,
            change: None,
            faces: Vec::new(),
            setup: None,
            check: Check::of(subject.status),
            sizes: Vec::new(),
            measured: subject.characteristics.first().map_or(&[], |size| &size.faces),
            probing: probes.map(|probes| words::probes(probes, unit)),
            reached: probes.is_none_or(|probes| probes.reach == Reach::Full),
            points: probes.map_or(&[], |probes| &probes.points),
            pairs: probes.map_or(&[], |probes| &probes.pairs),
            nominals: probes
                .iter()
                .flat_map(|probes| &probes.nominals)
                .map(|&size| unit.format(size))
                .collect(),
            flags: &[],
        }
    }
}
