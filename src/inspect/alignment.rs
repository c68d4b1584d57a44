//! Datums for a part whose file has none, and the frame that they set up.

use glam::DVec3;

use super::demand::{Demand, Holder};
use crate::brep::SurfaceKind;
use crate::graph::{Aag, PatchId};
use crate::math::{Frame, canonical_direction};

/// The sine of the angle within which two directions are parallel, or square to each other.
const ALIGNMENT: f64 = 1e-5;
/// A cylinder that wraps this far has an axis that a machine can find, in radians.
const LEAST_SWEEP: f64 = 3.3;
/// Datums are proposed from so many of the largest faces.
const CANDIDATES: usize = 200;
const POSITIONS: [&str; 3] = ["position_x", "position_y", "position_z"];

/// A flat face or the axis of a round one.
#[derive(Clone, Copy)]
struct Reference {
    face: PatchId,
    point: DVec3,
    /// Into the material, for a flat face.
    direction: DVec3,
    is_flat: bool,
}

impl Reference {
    fn of(graph: &Aag<'_>, face: PatchId) -> Option<Self> {
        if let Some(normal) = graph.plane_normal(face) {
            return Some(Self { face, point: graph.patch(face).centroid, direction: -normal, is_flat: true });
        }
        let is_round = graph.patch(face).kind == SurfaceKind::Cylinder && graph.sweep(face)? >= LEAST_SWEEP;
        let axis = graph.axis(face).filter(|_| is_round)?;
        Some(Self {
            face,
            point: axis.origin,
            direction: canonical_direction(axis.direction),
            is_flat: false,
        })
    }

    /// Whether it stops the part from sliding that way.
    fn fixes(&self, way: DVec3) -> bool {
        let slant =
            if self.is_flat { self.direction.cross(way).length() } else { self.direction.dot(way).abs() };
        slant < ALIGNMENT
    }
}

pub(crate) struct Alignment {
    pub frame: Frame,
    /// For each of its axes, the datum from which positions along that are taken.
    origins: [PatchId; 3],
}

impl Alignment {
    /// `z` comes from the first datum, and `x` from the next that stops the part from turning about it.
    /// The error says what the datums lack.
    pub fn of(graph: &Aag<'_>, datums: &[PatchId]) -> Result<Self, &'static str> {
        let references: Option<Vec<_>> = datums.iter().map(|&face| Reference::of(graph, face)).collect();
        Self::of_references(&references.ok_or("one of them is neither flat nor a whole cylinder")?)
    }

    fn of_references(references: &[Reference]) -> Result<Self, &'static str> {
        let z = references.first().ok_or("there are none")?.direction;
        let across =
            |way: DVec3| Some(way.reject_from(z)).filter(|way| way.length() > 1e-3).map(DVec3::normalize);
        let first_axis = references.iter().find(|own| !own.is_flat);
        let turn_stop = |own: &Reference| {
            across(own.direction).or_else(|| across(own.point - first_axis?.point).filter(|_| !own.is_flat))
        };
        let x = references.iter().find_map(turn_stop).ok_or("they leave it free to turn")?;
        let ways = [x, z.cross(x), z];
        let [Some(a), Some(b), Some(c)] = ways.map(|way| references.iter().find(|own| own.fixes(way))) else {
            return Err("they leave it free to slide, or are not square to each other");
        };
        let origin = [a, b, c].iter().zip(ways).map(|(own, way)| way * own.point.dot(way)).sum();
        Ok(Self { frame: Frame::new(origin, z, x), origins: [a.face, b.face, c.face] })
    }

    /// Three faces that would hold the part: the largest flat on its hull, and the best two that complete
    /// the frame. Flats on the hull come before round faces, and those before other flats.
    pub fn propose(graph: &Aag<'_>) -> Option<[PatchId; 3]> {
        let mut all: Vec<Reference> =
            graph.patch_ids().filter_map(|face| Reference::of(graph, face)).collect();
        all.sort_by(|a, b| graph.patch(b.face).area.total_cmp(&graph.patch(a.face).area));
        all.truncate(CANDIDATES);
        all.sort_by_cached_key(|own| if own.is_flat { 2 * u8::from(!graph.on_hull(own.face)) } else { 1 });
        let first = *all.first()?;
        let adds = |own: &&Reference| {
            own.is_flat != first.is_flat || own.direction.cross(first.direction).length() > ALIGNMENT
        };
        all.iter().filter(adds).find_map(|&second| {
            let third = all.iter().find(|&&third| Self::of_references(&[first, second, third]).is_ok())?;
            Some([first.face, second.face, third.face])
        })
    }

    /// Where the axis of a feature with a diameter lies, along each axis of the frame that is square to it.
    pub fn positions(&self, graph: &Aag<'_>, feature: &Holder<'_>) -> Vec<Demand<'static>> {
        let diameters =
            feature.demands.iter().map(|demand| &demand.size).filter(|size| size.name == "diameter");
        let mut rounds = diameters.flat_map(|size| {
            let has_it = |face: &&PatchId| {
                graph
                    .patch(**face)
                    .ball_radius
                    .is_some_and(|radius| (2.0 * radius.abs() - size.nominal).abs() < 1e-3)
            };
            size.faces.iter().filter(has_it)
        });
        let Some(round) = rounds.find_map(|&face| Reference::of(graph, face)) else { return Vec::new() };
        let ways = [self.frame.x, self.frame.y, self.frame.z];
        let position = |place: usize| {
            let (way, origin) = (ways[place], self.origins[place]);
            let nominal = (round.point - self.frame.origin).dot(way).abs();
            let demand = Demand {
                along: Some(way),
                ..Demand::length(POSITIONS[place], nominal, vec![origin, round.face])
            };
            (round.fixes(way) && !graph.coaxial(origin, round.face)).then_some(demand)
        };
        (0..3).filter_map(position).collect()
    }
}
