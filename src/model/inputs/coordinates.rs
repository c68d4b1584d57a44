//! Rows as the papers have them: points and normals on each face and edge, in the part's own axes.

use glam::{DVec2, DVec3};

use super::{ARC_WIDTH, NODE_WIDTH, Row};
use crate::brep::{CurveKind, SurfaceKind};
use crate::graph::{Aag, Convexity, PatchId};

pub(super) const GRID: std::ops::Range<usize> = 16..NODE_WIDTH;
/// Where the samples lie along a parameter.
const PLACES: [f64; 3] = [0.1, 0.5, 0.9];

fn half_size(graph: &Aag<'_>) -> f64 {
    (graph.body.bounds.max - graph.body.bounds.min).max_element() / 2.0
}

/// Within the cube from -1 to 1.
pub(super) fn scaled(graph: &Aag<'_>, point: DVec3) -> DVec3 {
    (point - graph.body.bounds.centre()) / half_size(graph)
}

pub(super) fn node(graph: &Aag<'_>, id: PatchId) -> Row<NODE_WIDTH> {
    use SurfaceKind::*;
    let (patch, face, mut row) = (graph.patch(id), graph.lead(id), Row::new());
    row.flags([Plane, Cylinder, Cone, Sphere, Torus, Freeform].map(|kind| patch.kind == kind));
    row.numbers([patch.area.sqrt() / half_size(graph), (face.loops.len() as f64).ln()]);
    row.numbers(scaled(graph, patch.centroid).to_array());
    row.numbers(graph.normal(id).unwrap_or_default().to_array());
    row.filled = GRID.start;
    for shares in PLACES.into_iter().flat_map(|u| PLACES.map(|v| [u, v])) {
        let uv = DVec2::from([0, 1].map(|i| face.region.bounds[i].at(shares[i])));
        row.numbers(scaled(graph, face.surface.point(uv)).to_array());
        row.numbers(face.normal(uv).to_array());
        row.flags([face.region.contains(uv)]);
    }
    row
}

/// Of the longest edge between two patches; zeros if they do not touch.
pub(super) fn arcs(graph: &Aag<'_>, [a, b]: [PatchId; 2]) -> [Row<ARC_WIDTH>; 2] {
    let crease = graph.creases_between(a, b).max_by(|p, q| p.length.total_cmp(&q.length));
    [a, b].map(|own| {
        let mut row = Row::new();
        let Some(crease) = crease else { return row };
        row.flags(
            [Convexity::Convex, Convexity::Concave, Convexity::Smooth].map(|kind| crease.convexity == kind),
        );
        row.flags([CurveKind::Line, CurveKind::Circle].map(|kind| crease.kind == kind));
        row.numbers([crease.length / half_size(graph)]);
        let mut sides = crease.joint.sides;
        sides.sort_by_key(|side| graph.patch_of(side.face) != own);
        for place in PLACES {
            let (point, tangent) =
                graph.body.edge(crease.joint.edge).at(if sides[0].forward { place } else { 1.0 - place });
            row.numbers(scaled(graph, point).to_array());
            row.numbers((if sides[0].forward { tangent } else { -tangent }).to_array());
            for face in sides.map(|side| graph.body.face(side.face)) {
                row.numbers(face.normal(face.surface.locate(point, None)).to_array());
            }
        }
        row
    })
}
