//! Gives features their characteristics and probe points.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::features::conversion;
use super::{Characteristic, Element, Options, ProbePoint, Probes, Reach, Report};
use crate::graph::Aag;
use crate::inspect::{Gauge, Prober, Shape, Touch, gauges};
use crate::math::{Interval, format_number, rounded};
use crate::rules::{Found, Size};
use crate::step::printable;

/// How many features that cannot be reached a warning names.
const NAMED: usize = 8;

pub(super) struct Planner<'a> {
    graph: &'a Aag<'a>,
    options: &'a Options,
    prober: Option<Prober<'a>>,
    /// Many features are measured from one floor.
    probed: FxHashMap<Gauge, (Shape, Vec<Touch>)>,
}

impl<'a> Planner<'a> {
    pub fn new(graph: &'a Aag<'a>, options: &'a Options) -> Self {
        Self {
            graph,
            options,
            prober: options.probe.map(|ball| Prober::new(graph, ball)),
            probed: FxHashMap::default(),
        }
    }

    pub fn plan(&mut self, found: &Found<'_>) -> (Vec<Characteristic>, Option<Probes>) {
        let wanted =
            self.options.probe.filter(|_| !found.sizes.is_empty() && self.options.reports(found.kind));
        let mut probes = wanted.map(|ball| Probes {
            ball,
            reach: Reach::Full,
            points: Vec::new(),
            pairs: Vec::new(),
            nominals: Vec::new(),
            unreached: Vec::new(),
            elements: Vec::new(),
        });
        let (mut characteristics, mut added) = (Vec::new(), FxHashMap::default());
        for size in &found.sizes {
            let gauges = gauges(self.graph, size);
            let mut characteristic = self.characteristic(size, &gauges);
            if let Some(probes) = &mut probes {
                for gauge in gauges {
                    let elements = added.entry(gauge).or_insert_with_key(|gauge| self.add(gauge, probes));
                    characteristic.elements.extend(elements.clone());
                }
            }
            characteristics.push(characteristic);
        }
        if let Some(probes) = probes.as_mut().filter(|probes| !probes.unreached.is_empty()) {
            probes.reach = if probes.points.is_empty() { Reach::None } else { Reach::Partial };
            probes.unreached.sort_unstable();
            probes.unreached.dedup();
        }
        (characteristics, probes)
    }

    fn characteristic(&self, size: &Size<'_>, gauges: &[Gauge]) -> Characteristic {
        let general = || {
            self.options.tolerance?.deviation(size).map(|either_way| Interval::of([-either_way, either_way]))
        };
        let (deviations, (unit, convert)) = (size.deviations.or_else(general), conversion(size.of));
        let mut faces = self.graph.entity_ids(gauges.iter().flat_map(Gauge::faces));
        faces.dedup();
        Characteristic {
            number: 0,
            name: size.name.into(),
            nominal: convert(size.nominal),
            lower: deviations.map(|deviations| convert(size.nominal + deviations.lo)),
            upper: deviations.map(|deviations| convert(size.nominal + deviations.hi)),
            unit,
            faces,
            elements: Vec::new(),
        }
    }

    /// Adds a gauge's points, and gives the places of its elements.
    fn add(&mut self, gauge: &Gauge, probes: &mut Probes) -> Range<usize> {
        let graph = self.graph;
        let (shape, touches) = self.probed.entry(gauge.clone()).or_insert_with(|| {
            let shape = Shape::of(graph, gauge);
            (shape, self.prober.as_ref().map(|prober| prober.touches(gauge, &shape)).unwrap_or_default())
        });
        let (first_point, first_element) = (probes.points.len(), probes.elements.len());
        probes.points.extend(touches.iter().map(|touch| ProbePoint {
            face: graph.body.face(touch.face).id,
            point: touch.point.to_array().map(|c| rounded(c, 6)),
            normal: touch.normal.to_array().map(|c| rounded(c, 9)),
        }));
        let own = first_point..probes.points.len();
        if own.is_empty() {
            probes.unreached.extend(graph.entity_ids(gauge.faces()));
        }
        let element = |gauge: &Gauge, shape: Shape| {
            let faces = graph.entity_ids(gauge.faces());
            let points = own.clone().filter(|&place| faces.contains(&probes.points[place].face)).collect();
            Element { shape, faces, points }
        };
        match (gauge, *shape) {
            // A curved wall is two surfaces to a machine.
            (Gauge::Sides(sides, _), Shape::Other) => {
                let surfaces = sides.clone().map(Gauge::Surface);
                probes.elements.extend(surfaces.iter().map(|side| element(side, Shape::of(graph, side))));
            }
            (_, shape) => probes.elements.push(element(gauge, shape)),
        }
        if matches!(gauge, Gauge::Sides(..)) {
            probes.pairs.extend(own.step_by(2).map(|place| [place, place + 1]));
            probes
                .nominals
                .extend(touches.chunks(2).map(|pair| rounded(pair[0].point.distance(pair[1].point), 6)));
        }
        first_element..probes.elements.len()
    }
}

/// Numbers the characteristics, drops the kinds that are not wanted, and warns of what is missing
/// or out of reach.
pub(super) fn finish(report: &mut Report, options: &Options) {
    let features = report.bodies.iter_mut().flat_map(|body| &mut body.features);
    features
        .flat_map(|feature| &mut feature.characteristics)
        .zip(1..)
        .for_each(|(size, number)| size.number = number);
    for body in &mut report.bodies {
        let title = format!("body {} \"{}\"", body.id, printable(&body.name));
        report.warnings.extend(body.stopped.iter().map(|message| format!("{title}: {message}")));
        body.features.retain(|feature| options.reports(&feature.kind));
        let short = body
            .features
            .iter()
            .filter(|feature| feature.probes.as_ref().is_some_and(|probes| probes.reach != Reach::Full));
        let names: Vec<&str> = short.map(|feature| feature.name.as_str()).collect();
        if let (Some(ball), false) = (options.probe, names.is_empty()) {
            let more = if names.len() > NAMED {
                format!(" and {} more", names.len() - NAMED)
            } else {
                String::new()
            };
            report.warnings.push(format!(
                "{title}: a {} mm ball cannot reach all of {}{more}",
                format_number(ball),
                names[..names.len().min(NAMED)].join(", ")
            ));
        }
    }
}
