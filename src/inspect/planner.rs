//! Gives features their characteristics and probe points.

use std::ops::Range;

use glam::DVec3;
use rustc_hash::{FxHashMap, FxHashSet};

use super::demand::{Demand, Gauging, Item};
use super::gauge::{Gauge, apart, as_feature, gauges};
use super::general::GeneralTolerance;
use super::plan::{Characteristic, Element, LimitSource, ProbePoint, Probes};
use super::probe::{Density, Prober, Touch};
use super::sections::arc_of;
use super::shape::Shape;
use super::unit::conversion;
use crate::graph::{Aag, PatchId};
use crate::math::{Axis, Interval, rounded};
use crate::step::{DatumTarget, Purpose};

pub(crate) struct Planner<'a> {
    graph: &'a Aag<'a>,
    tolerance: Option<GeneralTolerance>,
    /// The diameter of the probe's ball.
    ball: Option<f64>,
    prober: Option<Prober<'a>>,
    /// The faces that have a geometric tolerance, which needs more points than a size does.
    dense: FxHashSet<PatchId>,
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
            dense: FxHashSet::default(),
            probed: FxHashMap::default(),
        }
    }

    /// Call it with all demands before any is planned, so that a face has one set of points.
    pub fn foresee<'d>(&mut self, demands: impl Iterator<Item = &'d Demand<'d>>) {
        let geometric = demands
            .filter(|demand| matches!(demand.item, Some(Item::Tolerance(_))) || demand.size.is_profile());
        self.dense.extend(geometric.flat_map(|demand| &demand.size.faces));
    }

    /// The characteristics of one feature, and its probe points if they are `wanted`.
    pub fn plan(&mut self, demands: &[Demand<'_>], wanted: bool) -> (Vec<Characteristic>, Option<Probes>) {
        let mut probes = self.ball.filter(|_| wanted && !demands.is_empty()).map(Probes::none);
        let (mut characteristics, mut added) = (Vec::new(), FxHashMap::default());
        for demand in demands {
            let gauges = match demand.gauging {
                Gauging::ByName => gauges(self.graph, &demand.size),
                Gauging::Apart => apart(self.graph, &demand.size.faces),
                Gauging::AsFeature => as_feature(self.graph, &demand.size.faces),
            };
            let mut characteristic = self.characteristic(demand, &gauges);
            if let Some(probes) = &mut probes {
                for gauge in gauges {
                    let elements = added.entry(gauge).or_insert_with_key(|gauge| self.add(gauge, probes));
                    characteristic.elements.extend(elements.clone());
                }
            }
            characteristics.push(characteristic);
        }
        (characteristics, probes.map(Probes::with_reach))
    }

    /// The points of a datum: one on each of its targets, or else those of its faces.
    pub fn probe_datum(&mut self, faces: &[PatchId], targets: &[DatumTarget]) -> Option<Probes> {
        let mut probes = Probes::none(self.ball?);
        for gauge in as_feature(self.graph, faces).iter().filter(|_| targets.is_empty()) {
            self.add(gauge, &mut probes);
        }
        for target in targets {
            let Some((touch, is_reached)) = self.prober.as_ref()?.touch_at(target.point.into()) else {
                continue;
            };
            let face = self.graph.body.face(touch.face).id;
            let points = Vec::from_iter(is_reached.then_some(probes.points.len()));
            probes.points.extend(is_reached.then(|| self.point(&touch)));
            probes.unreached.extend((!is_reached).then_some(face));
            let shape = Shape::Point(Axis { origin: touch.point, direction: touch.normal });
            probes.elements.push(Element { shape, faces: vec![face], points });
        }
        Some(probes.with_reach())
    }

    fn characteristic(&self, demand: &Demand<'_>, gauges: &[Gauge]) -> Characteristic {
        let (size, (unit, convert)) = (&demand.size, conversion(demand.size.of));
        let (limits_from, [lower, upper]) =
            self.limits(demand).map_or((None, [None; 2]), |(from, limits)| (Some(from), limits));
        let mut faces = self.graph.entity_ids(gauges.iter().flat_map(Gauge::faces));
        faces.dedup();
        Characteristic {
            number: 0,
            name: size.name.into(),
            nominal: convert(size.nominal),
            lower,
            upper,
            limits_from,
            unit,
            faces,
            pmi: demand.item.map(|item| match item {
                Item::Dimension(dimension) => dimension.id,
                Item::Tolerance(tolerance) => tolerance.id,
            }),
            changed: false,
            along: demand.along,
            elements: Vec::new(),
        }
    }

    /// The file's come before a rule file's, and those before general ones.
    fn limits(&self, demand: &Demand<'_>) -> Option<(LimitSource, [Option<f64>; 2])> {
        let (size, convert) = (&demand.size, conversion(demand.size.of).1);
        let about_nominal = |by: Interval| [by.lo, by.hi].map(|by| Some(convert(size.nominal + by)));
        match demand.item {
            Some(Item::Tolerance(tolerance)) => {
                Some((LimitSource::File, [Some(0.0), Some(tolerance.value?)]))
            }
            Some(Item::Dimension(dimension)) if dimension.purpose != Purpose::Toleranced => None,
            Some(Item::Dimension(dimension)) if dimension.lower.or(dimension.upper).is_some() => {
                Some((LimitSource::File, [dimension.lower, dimension.upper]))
            }
            // As for the file's own profiles, the upper limit is the width of the zone.
            _ if size.is_profile() => {
                Some((LimitSource::Rules, [Some(0.0), Some(size.deviations?.length())]))
            }
            _ if let Some(deviations) = size.deviations => {
                Some((LimitSource::Rules, about_nominal(deviations)))
            }
            _ => {
                let either_way = self.tolerance?.deviation(size)?;
                Some((LimitSource::General, about_nominal(Interval::of([-either_way, either_way]))))
            }
        }
    }

    fn point(&self, touch: &Touch) -> ProbePoint {
        let written = |vector: DVec3, decimals: i32| vector.to_array().map(|c| rounded(c, decimals));
        ProbePoint {
            face: self.graph.body.face(touch.face).id,
            point: written(touch.point, 6),
            normal: written(touch.normal, 9),
        }
    }

    /// Adds a gauge's points, and gives the places of its elements.
    fn add(&mut self, gauge: &Gauge, probes: &mut Probes) -> Range<usize> {
        let graph = self.graph;
        let density =
            if gauge.faces().any(|face| self.dense.contains(&face)) { Density::Form } else { Density::Size };
        self.probed.entry(gauge.clone()).or_insert_with(|| {
            let shape = Shape::of(graph, gauge);
            (
                shape,
                self.prober.as_ref().map(|prober| prober.touches(gauge, &shape, density)).unwrap_or_default(),
            )
        });
        let (shape, touches) = &self.probed[gauge];
        let (first_point, first_element) = (probes.points.len(), probes.elements.len());
        probes.points.extend(touches.iter().map(|touch| self.point(touch)));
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
            (Gauge::Blend(_), _) if !touches.is_empty() => {
                let cuts = touches.as_chunks().0.iter().zip(own.clone().step_by(3));
                probes.elements.extend(cuts.map(|(cut, first)| Element {
                    shape: arc_of(cut).unwrap_or(Shape::Other),
                    faces: graph.entity_ids(gauge.faces()),
                    points: (first..first + 3).collect(),
                }));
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
