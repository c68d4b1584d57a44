//! Which patches are paired, and the two rows of each pair.

use std::f64::consts::{FRAC_PI_2, FRAC_PI_3, FRAC_PI_4, PI};

use rstar::RTree;
use rstar::primitives::GeomWithData;
use rustc_hash::FxHashMap;

use super::grid::Grid;
use super::{ARC_WIDTH, Row, Scene, alike, asinh, is_parallel, log};
use crate::brep::CurveKind;
use crate::graph::{Convexity, PatchId};
use crate::math::Interval;

/// A patch is paired with this many of the nearest on its plane or axis.
const NEAREST: usize = 3;

/// Why two patches are paired. Arrays of two are as seen from the first, and from the second.
#[derive(Default)]
pub(super) struct Relations {
    /// The lengths of their shared edges: convex, concave and smooth.
    lengths: [f64; 3],
    straight: f64,
    /// The turn at those edges, times their length.
    turn: f64,
    edges: usize,
    on_outline: [bool; 2],
    coplanar: bool,
    coaxial: bool,
    /// The share of rays that meet the other: outwards, and through the material.
    sight: [[f64; 2]; 2],
}

#[derive(Default)]
struct Pairs {
    all: Vec<([PatchId; 2], Relations)>,
    places: FxHashMap<[PatchId; 2], u32>,
}

impl Pairs {
    fn of(&mut self, a: PatchId, b: PatchId) -> &mut Relations {
        let place = self.places.entry([a.min(b), a.max(b)]).or_insert_with_key(|&pair| {
            self.all.push((pair, Relations::default()));
            self.all.len() as u32 - 1
        });
        &mut self.all[*place as usize].1
    }
}

pub(super) fn pairs(scene: &Scene<'_>, grids: &[Grid]) -> Vec<([PatchId; 2], Relations)> {
    let (graph, mut pairs) = (scene.graph, Pairs::default());
    pairs.all.reserve(8 * grids.len());
    pairs.places.reserve(8 * grids.len());
    for id in graph.patch_ids() {
        for border in graph.borders(id) {
            let (relations, crease) = (pairs.of(id, border.beyond), border.crease);
            relations.on_outline[usize::from(id > border.beyond)] |= border.own.outer;
            if id < border.beyond {
                let place =
                    [Convexity::Convex, Convexity::Concave].iter().position(|kind| *kind == crease.convexity);
                relations.lengths[place.unwrap_or(2)] += crease.length;
                relations.straight += crease.length * f64::from(crease.kind == CurveKind::Line);
                relations.turn += crease.length * (PI - crease.dihedral);
                relations.edges += 1;
            }
        }
        for (side, sights) in grids[id.index()].sights.iter().enumerate() {
            for &(other, weight, _) in sights.iter().filter(|sight| sight.0 != id) {
                pairs.of(id, other).sight[usize::from(id > other)][side] += weight;
            }
        }
        if graph.borders(id).next().is_none() {
            pairs.of(id, id);
        }
    }
    let mut grouped = vec![false; grids.len()];
    for id in graph.patch_ids() {
        if grouped[id.index()] {
            continue;
        }
        let flat = scene.graph.plane_normal(id).is_some();
        let group = if flat { graph.coplanar_with(id) } else { graph.coaxial_with(id) };
        group.iter().for_each(|member| grouped[member.index()] = true);
        for (a, b) in nearest(scene, &group) {
            let relations = pairs.of(a, b);
            (relations.coplanar, relations.coaxial) = (flat, !flat);
        }
    }
    pairs.all.sort_by_cached_key(|pair| pair.0);
    pairs.all
}

/// Each member with its nearest others. Ties for the last place are all kept, so order plays no part.
fn nearest(scene: &Scene<'_>, group: &[PatchId]) -> Vec<(PatchId, PatchId)> {
    if group.len() <= NEAREST + 1 {
        return group
            .iter()
            .flat_map(|&a| group.iter().filter(move |&&b| a < b).map(move |&b| (a, b)))
            .collect();
    }
    let place = |id: PatchId| scene.graph.patch(id).centroid;
    let tree =
        RTree::bulk_load(group.iter().map(|&id| GeomWithData::new(place(id).to_array(), id)).collect());
    let mut found = Vec::new();
    for &id in group {
        let others = tree
            .nearest_neighbor_iter(place(id).to_array())
            .map(|entry| entry.data)
            .filter(|&other| other != id);
        let mut last = 0.0;
        for (rank, other) in others.enumerate().take(8 * NEAREST) {
            let distance = place(id).distance(place(other));
            if rank < NEAREST {
                last = distance;
            } else if !scene.is_zero(distance - last) {
                break;
            }
            found.push((id, other));
        }
    }
    found
}

/// The row that the first gets from the second, and the reverse.
pub(super) fn rows(scene: &Scene<'_>, pair: [PatchId; 2], relations: &Relations) -> [Row<ARC_WIDTH>; 2] {
    let mut shared = Row::new();
    contact(relations, &mut shared);
    alignment(scene, pair, &mut shared);
    let heights = [[0, 1], [1, 0]].map(|[own, other]| heights(scene, pair[own], pair[other]));
    let length: f64 = relations.lengths.iter().sum();
    [[0, 1], [1, 0]].map(|order| {
        let mut row = Row { ..shared };
        for side in order {
            row.numbers([
                3.0 * length / scene.perimeters[pair[side].index()],
                relations.sight[side][0],
                relations.sight[side][1],
            ]);
            row.flags([relations.edges > 0 && !relations.on_outline[side]]);
            row.numbers(heights[side]);
        }
        let [own, other] = order.map(|side| pair[side]);
        row.numbers([
            log(scene.graph.patch(other).area / scene.graph.patch(own).area),
            log(scene.width(other) / scene.width(own)),
        ]);
        row
    })
}

fn contact(relations: &Relations, row: &mut Row<ARC_WIDTH>) {
    let length: f64 = relations.lengths.iter().sum();
    let turn = relations.turn / length;
    row.numbers(relations.lengths.map(|part| part / length));
    row.numbers([relations.straight / length, turn, turn.cos()]);
    row.flags([FRAC_PI_2, FRAC_PI_3, FRAC_PI_4].map(|round| alike(turn.abs(), round)));
    row.flags([relations.coplanar, relations.coaxial]);
}

/// How two patches lie to each other, whether or not they touch.
fn alignment(scene: &Scene<'_>, [a, b]: [PatchId; 2], row: &mut Row<ARC_WIDTH>) {
    let graph = scene.graph;
    let [first, second] = [a, b].map(|id| graph.patch(id));
    let directions = scene.direction(a).zip(scene.direction(b));
    let cosine = directions.map_or(f64::NAN, |(p, q)| p.dot(q).abs());
    let parallel = directions.is_some_and(|(p, q)| is_parallel(p, q));
    row.numbers([graph.normal(a).zip(graph.normal(b)).map_or(0.0, |(p, q)| p.dot(q)), cosine]);
    let same_radius = first.ball_radius.zip(second.ball_radius).is_some_and(|(r, s)| scene.is_zero(r - s));
    row.flags([parallel, alike(cosine, 0.0), same_radius]);
    let apart = first.centroid.distance(second.centroid);
    row.numbers([(apart / (first.area.sqrt() + second.area.sqrt())).ln_1p(), apart / scene.size]);
    // The faces of one swept feature begin and end together along the way that it was swept.
    let along = match (scene.graph.plane_normal(a), scene.graph.plane_normal(b)) {
        (Some(p), Some(q)) => (!parallel).then(|| p.cross(q).normalize()),
        (Some(_), None) => scene.direction(b),
        (None, Some(_)) => scene.direction(a),
        (None, None) => scene.direction(a).filter(|_| parallel),
    };
    let spans = along.map(|along| [a, b].map(|id| graph.extent(id, along)));
    row.numbers(spans.map_or([0.0; 3], |[p, q]| {
        let ends = f64::from(scene.is_zero(p.lo - q.lo)) + f64::from(scene.is_zero(p.hi - q.hi));
        let (shared, slack) = (p.hi.min(q.hi) - p.lo.max(q.lo), 1e-3 * scene.size);
        [
            ends,
            (shared / (p.union(q).length() + slack)).max(-1.0),
            (shared / (p.length().min(q.length()) + slack)).max(-1.0),
        ]
    }));
}

/// How high the other patch stands over the plane of this one.
fn heights(scene: &Scene<'_>, own: PatchId, other: PatchId) -> [f64; 7] {
    let Some(normal) = scene.graph.plane_normal(own) else { return [0.0; 7] };
    let (extent, level) = (scene.graph.extent(other, normal), scene.graph.patch(own).centroid.dot(normal));
    let Interval { lo, hi } = Interval::new(extent.lo - level, extent.hi - level);
    let sign = |height: f64| if scene.is_zero(height) { 0.0 } else { height.signum() };
    let squashed = |height: f64| asinh(height / scene.width(own)) / 2.0;
    let reaches_hull = hi > 0.0 && !scene.is_zero(hi) && scene.is_zero(scene.depth(own, normal) - hi);
    [
        sign(lo),
        sign(hi),
        squashed(lo),
        squashed(hi),
        lo / scene.size,
        hi / scene.size,
        f64::from(reaches_hull),
    ]
}
