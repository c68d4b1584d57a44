//! A grid of samples on each patch, and what rays from it meet.
//!
//! A square grid needs a first axis, which a square or a disc does not have. This one runs along
//! the outline and inwards from it, and is summed up ring by ring, so it needs none.

use glam::DVec3;
use smallvec::SmallVec;

use super::Scene;
use crate::brep::{CurveKind, SurfaceKind};
use crate::graph::{Aag, Border, PatchId};
use crate::math::Axis;

/// How far in the rings lie, in widths of the patch. Like the places along an edge, these are
/// uneven so that no ray runs into an edge of a symmetric part.
const RINGS: [f64; 2] = [0.237, 0.613];
const ON_SHORT_EDGE: &[f64] = &[0.437];
const ON_LONG_ARC: &[f64] = &[0.131, 0.464, 0.797];

/// Each mean is weighted by the length of outline that a sample stands for.
#[derive(Default)]
pub(super) struct Ring {
    /// The share of the samples that are on the patch.
    pub inside: f64,
    /// The cosine between the normals at the sample and at the edge.
    pub bend: f64,
    /// The distance from the centroid, in square roots of the area.
    pub spread: f64,
}

#[derive(Default)]
pub(super) struct Grid {
    pub rings: [Ring; 2],
    /// What the inner ring sees outwards, and then through the material: patch, weight and distance.
    pub sights: [SmallVec<[(PatchId, f64, f64); 4]>; 2],
}

impl Grid {
    /// `width` is the patch's, from [`Scene::width`].
    pub fn of(graph: &Aag<'_>, id: PatchId, width: f64) -> Self {
        let outline = || graph.borders(id).filter(|border| border.own.outer);
        let length: f64 = outline().map(|border| border.crease.length).sum();
        let mut grid = Self::default();
        for border in outline() {
            let edge = graph.body.edge(border.crease.joint.edge);
            let curls = edge.kind() != CurveKind::Line
                && edge.corners()[0].distance(edge.corners()[1]) < 0.8 * edge.length;
            let places = if curls { ON_LONG_ARC } else { ON_SHORT_EDGE };
            for &place in places {
                let (point, tangent) = edge.at(if border.own.forward { place } else { 1.0 - place });
                let tangent = if border.own.forward { tangent } else { -tangent };
                grid.add_spoke(
                    graph,
                    id,
                    width,
                    &border,
                    [point, tangent],
                    edge.length / length / places.len() as f64,
                );
            }
        }
        grid
    }

    fn add_spoke(
        &mut self,
        graph: &Aag<'_>,
        id: PatchId,
        width: f64,
        border: &Border<'_>,
        [start, tangent]: [DVec3; 2],
        weight: f64,
    ) {
        let patch = graph.patch(id);
        let own = graph.body.face(border.own.face);
        let near = (patch.kind == SurfaceKind::Freeform).then(|| own.surface.locate(start, None));
        let at_edge = near.map_or_else(|| own.normal_near(start), |near| own.normal(near));
        for (index, share) in RINGS.into_iter().enumerate() {
            let aim = start + at_edge.cross(tangent) * share * width;
            let uv = own.surface.locate(aim, near);
            let (point, normal) = own.at(uv);
            let on_another = || {
                graph
                    .faces_of(id)
                    .any(|face| face.id != own.id && face.region.contains(face.surface.locate(point, None)))
            };
            let inside = own.region.touches(uv) || on_another();
            let ring = &mut self.rings[index];
            ring.inside += weight * f64::from(inside);
            ring.bend += weight * normal.dot(at_edge);
            ring.spread += weight * point.distance(patch.centroid) / patch.area.sqrt();
            if inside && index == 1 {
                for (sights, direction) in self.sights.iter_mut().zip([normal, -normal]) {
                    let hit = graph.cast(&Axis { origin: point, direction }, f64::INFINITY);
                    sights.extend(hit.map(|hit| (graph.patch_of(hit.face), weight, hit.distance)));
                }
            }
        }
    }
}

/// The median thickness of the material behind the faces, by area: a sheet's own thickness.
pub(super) fn gauge(scene: &Scene<'_>, grids: &[Grid]) -> f64 {
    let weighted = scene.graph.patch_ids().flat_map(|id| {
        let area = scene.graph.patch(id).area;
        grids[id.index()].sights[1].iter().map(move |&(_, weight, distance)| (distance, weight * area))
    });
    let mut depths: Vec<(f64, f64)> = weighted.collect();
    depths.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
    // Not quite a half, which a symmetric part would meet exactly.
    let mut left = 0.471 * depths.iter().map(|depth| depth.1).sum::<f64>();
    let median = depths.iter().find(|depth| {
        left -= depth.1;
        left <= 0.0
    });
    median.map_or(scene.size, |depth| depth.0)
}
