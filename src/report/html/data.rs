//! What the viewer is told. Sizes are already text, in the unit that was asked for.

use std::io;

use serde::Serialize;

use super::geometry::Geometry;
use crate::inspect::{Characteristic, ProbePoint, Reach};
use crate::math::LengthUnit;
use crate::recognize::{self, Check, Face, Placement, Report, Subject};
use crate::report::{unprepared, words};
use crate::step::EntityId;

#[derive(Serialize)]
pub(super) struct Page<'a> {
    file: &'a str,
    unit: &'static str,
    millimetres: f64,
    tolerance: Option<&'static str>,
    warnings: &'a [String],
    bodies: Vec<Body<'a>>,
}

#[derive(Serialize)]
struct Body<'a> {
    id: EntityId,
    name: &'a str,
    placements: &'a [Placement],
    faces: &'a [Face],
    features: Vec<Feature<'a>>,
    unexplained: &'a [EntityId],
    geometry: Geometry,
}

#[derive(Serialize)]
struct Feature<'a> {
    name: &'a str,
    kind: &'a str,
    summary: String,
    faces: Vec<EntityId>,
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

/// Name, value, and a characteristic's number and limits.
#[derive(Serialize)]
struct Size<'a>(&'a str, String, Option<usize>, Option<String>);

impl<'a> Page<'a> {
    pub fn of(report: &'a Report, unit: LengthUnit) -> io::Result<Self> {
        let body = |body: &'a recognize::Body| {
            Ok(Body {
                id: body.id,
                name: &body.name,
                placements: &body.placements,
                faces: &body.faces,
                features: (body.features.iter().map(|feature| Feature::of(feature, unit)))
                    .chain(body.overall().map(|overall| Feature::overall(overall, unit)))
                    .collect(),
                unexplained: &body.unexplained,
                geometry: Geometry::of(body.drawing.as_ref().ok_or_else(unprepared)?)?,
            })
        };
        Ok(Self {
            file: &report.file,
            unit: unit.name(),
            millimetres: unit.millimetres(),
            tolerance: report.tolerance.map(|class| class.name()),
            warnings: &report.warnings,
            bodies: report.bodies.iter().map(body).collect::<io::Result<_>>()?,
        })
    }
}

impl<'a> Feature<'a> {
    fn of(feature: &'a recognize::Feature, unit: LengthUnit) -> Self {
        let size = |parameter: &'a recognize::Parameter| {
            let own = feature.characteristics.iter().find(|size| size.name == parameter.name);
            Size(
                &parameter.name,
                words::value(parameter, unit),
                own.map(|size| size.number),
                own.and_then(|size| words::limits(size, unit)),
            )
        };
        Self {
            summary: feature.summary_in(unit),
            faces: feature.faces.clone(),
            check: feature.check.clone(),
            sizes: feature.parameters.iter().map(size).collect(),
            flags: &feature.flags,
            ..Self::plan_of(feature.subject(), unit)
        }
    }

    fn overall(subject: Subject<'a>, unit: LengthUnit) -> Self {
        let sizes = || subject.characteristics.iter();
        let size = |size: &'a Characteristic| {
            Size(&size.name, unit.format(size.nominal), Some(size.number), words::limits(size, unit))
        };
        Self {
            summary: sizes().map(|size| unit.format(size.nominal)).collect::<Vec<_>>().join(" × "),
            faces: sizes().flat_map(|size| size.faces.clone()).collect(),
            sizes: sizes().map(size).collect(),
            ..Self::plan_of(subject, unit)
        }
    }

    /// With only its name and its probe points.
    fn plan_of(subject: Subject<'a>, unit: LengthUnit) -> Self {
        let probes = subject.probes;
        Self {
            name: subject.name,
            kind: subject.kind,
            summary: String::new(),
            faces: Vec::new(),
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
