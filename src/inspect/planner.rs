//! Gives features their characteristics and probe points.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::gauge::{Gauge, gauges};
use super::general::GeneralTolerance;
use super::plan::{Characteristic, Element, ProbePoint, Probes, Reach};
use super::probe::{Prober, Touch};
use super::shape::Shape;
use super::unit::conversion;
use crate::graph::Aag;
use crate::math::{Interval, rounded};
use crate::rules::Size;

pub(crate) struct Planner<'a> {
    graph: &'a Aag<'a>,
    tolerance: Option<GeneralTolerance>,
    /// The diameter of the probe's ball.
    ball: Option<f64>,
    prober: Option<Prober<'a>>,
    /// Many features are measured from one floor.
    probed: FxHashMap<Gauge, (Shape, Vec<Touch>)>,
}

impl<'a> Planner<'a> {
    pub fn new(graph: &'a Aag<'a>, tolerance: Option<GeneralTolerance>, ball: Option<f64>) -> Self {
        Self {
            graph,
            tolerance,
            ball,
            prober: ball.map(|ball| Prober::new(graph, ball)),
            probed: FxHashMap::default(),
        }
    }

    /// The characteristics of one feature's sizes, and its probe points if they are `wanted`.
    pub fn plan(&mut self, sizes: &[Size<'_>], wanted: bool) -> (Vec<Characteristic>, Option<Probes>) {
        self.plan_by(gauges, sizes, wanted)
    }

    /// Likewise for sizes whose faces are each probed by themselves, as the two ends of a body are.
    pub fn plan_apart(&mut self, sizes: &[Size<'_>], wanted: bool) -> (Vec<Characteristic>, Option<Probes>) {
        self.plan_by(
            |_, size| size.faces.iter().map(|&face| Gauge::Surface(vec![face])).collect(),
            sizes,
            wanted,
        )
    }

    fn plan_by(
        &mut self,
        gauges: fn(&Aag<'_>, &Size<'_>) -> Vec<Gauge>,
        sizes: &[Size<'_>],
        wanted: bool,
    ) -> (Vec<Characteristic>, Option<Probes>) {
        let mut probes = self.ball.filter(|_| wanted && !sizes.is_empty()).map(|ball| Probes {
            ball,
            reach: Reach::Full,
            points: Vec::new(),
            pairs: Vec::new(),
            nominals: Vec::new(),
            unreached: Vec::new(),
            elements: Vec::new(),
        });
        let (mut characteristics, mut added) = (Vec::new(), FxHashMap::default());
        for size in sizes {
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
        let general =
            || self.tolerance?.deviation(size).map(|either_way| Interval::of([-either_way, either_way]));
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
