//! The row of one patch.

use std::f64::consts::{FRAC_PI_2, PI, TAU};

use glam::DVec3;
use smallvec::SmallVec;

use super::grid::Grid;
use super::{NODE_WIDTH, Row, Scene, alike, is_parallel, log};
use crate::brep::{CurveKind, SurfaceKind};
use crate::graph::{Border, Convexity, PatchId};

/// The columns of the rings and their rays.
pub(super) const GRID: std::ops::Range<usize> = 46..58;

pub(super) fn row(scene: &Scene<'_>, id: PatchId, grid: &Grid, gauge: f64) -> Row<NODE_WIDTH> {
    use SurfaceKind::*;
    let (patch, mut row) = (scene.graph.patch(id), Row::new());
    row.flags([Plane, Cylinder, Cone, Sphere, Torus, Freeform].map(|kind| patch.kind == kind));
    let (share, perimeter) = (patch.area / scene.area, scene.perimeters[id.index()]);
    row.numbers([
        log(share) + 1.0,
        2.0 * share.sqrt(),
        log(scene.width(id) / scene.size),
        16.0 * patch.area / perimeter.powi(2),
    ]);
    boundary(scene, id, &mut row);
    roundness(scene, id, &mut row);
    position(scene, id, &mut row);
    debug_assert_eq!(row.filled, GRID.start);
    for ring in &grid.rings {
        row.numbers([ring.inside, ring.bend, log(ring.spread) * 2.0]);
    }
    for sights in &grid.sights {
        let seen: f64 = sights.iter().map(|sight| sight.1).sum();
        let mean =
            |of: &dyn Fn(f64) -> f64| sights.iter().map(|sight| sight.1 * of(sight.2)).sum::<f64>() / seen;
        row.numbers([
            seen,
            mean(&|distance| log(distance / scene.width(id))),
            mean(&|distance| log(distance / scene.size)),
        ]);
    }
    against_gauge(scene, id, grid, gauge, &mut row);
    row
}

/// Curvatures and sizes in thicknesses of the material, which is how sheet-metal features are told apart.
fn against_gauge(scene: &Scene<'_>, id: PatchId, grid: &Grid, gauge: f64, row: &mut Row<NODE_WIDTH>) {
    let patch = scene.graph.patch(id);
    let [least, most] = scene.graph.attributes(patch.faces[0]).curvatures;
    for length in [gauge, scene.width(id)] {
        let (mean, gaussian) = ((least + most) / 2.0 * length, least * most * length * length);
        row.numbers([(8.0 * mean).asinh() / 2.0, (60.0 * gaussian).asinh() / 2.0]);
    }
    let (radius, perimeter) = (patch.ball_radius.map_or(f64::NAN, f64::abs), scene.perimeters[id.index()]);
    row.numbers(
        [scene.width(id), radius, perimeter / 16.0, scene.size / 20.0]
            .map(|length| (length / gauge).ln() / 1.5),
    );
    let backed = grid.sights[1].iter().filter(|sight| (sight.2 / gauge - 1.0).abs() < 0.013);
    row.numbers([backed.map(|sight| sight.1).sum()]);
}

/// Neighbours are counted, not edges, because exporters split edges as they please.
fn boundary(scene: &Scene<'_>, id: PatchId, row: &mut Row<NODE_WIDTH>) {
    let chosen = |test: &dyn Fn(&Border<'_>) -> bool| {
        let (mut beyond, mut length) = (SmallVec::<[PatchId; 16]>::new(), 0.0);
        for border in scene.graph.borders(id).filter(test) {
            beyond.push(border.beyond);
            length += border.crease.length;
        }
        beyond.sort_unstable();
        beyond.dedup();
        (beyond.len() as f64, length)
    };
    let (count, outline) = chosen(&|border| border.own.outer);
    row.numbers([count.ln_1p() - 1.5]);
    row.flags([count == 3.0, count == 4.0]);
    for convexity in [Convexity::Convex, Convexity::Concave, Convexity::Smooth] {
        let (count, length) = chosen(&|border| border.own.outer && border.crease.convexity == convexity);
        row.numbers([count.min(8.0) / 3.0, length / outline]);
        row.flags([count == 0.0]);
    }
    row.numbers([
        chosen(&|border| border.own.outer && border.crease.kind == CurveKind::Line).1 / outline,
        chosen(&|border| !border.own.outer && border.crease.convexity == Convexity::Convex).0.ln_1p() / 2.0,
        chosen(&|border| !border.own.outer && border.crease.convexity != Convexity::Convex).0.ln_1p() / 2.0,
    ]);
}

fn roundness(scene: &Scene<'_>, id: PatchId, row: &mut Row<NODE_WIDTH>) {
    let (graph, patch) = (scene.graph, scene.graph.patch(id));
    let sweep = graph.sweep(id).unwrap_or(0.0);
    let side = patch.ball_radius.map_or(if sweep > 0.0 { graph.lead(id).sense() } else { 0.0 }, f64::signum);
    let radius = patch.ball_radius.map_or(f64::NAN, f64::abs);
    row.numbers([side, sweep / PI, (radius / scene.size).ln() / 3.0, (radius / scene.width(id)).ln() / 2.0]);
    row.flags([FRAC_PI_2, PI, TAU].map(|whole| alike(sweep, whole)));
}

/// How the patch lies in the body: how deep below the hull, and how square to the main directions.
fn position(scene: &Scene<'_>, id: PatchId, row: &mut Row<NODE_WIDTH>) {
    let (normal, direction) = (scene.graph.plane_normal(id), scene.direction(id));
    let depths = match (normal, direction) {
        (Some(normal), _) => [normal, -normal].map(|side| scene.depth(id, side)),
        // An axis has no sense, so its two ends go by size.
        (None, Some(axis)) if scene.graph.patch(id).kind == SurfaceKind::Cylinder => {
            let (extent, level) = (scene.graph.extent(id, axis), scene.graph.patch(id).centroid.dot(axis));
            let [a, b] =
                [scene.depth(id, axis) - (extent.hi - level), scene.depth(id, -axis) - (level - extent.lo)];
            [a.min(b), a.max(b)]
        }
        _ => [f64::NAN; 2],
    };
    row.flags(depths.map(|depth| scene.is_zero(depth)));
    row.numbers(depths.map(|depth| (depth / scene.size + 1e-3).sqrt()));
    row.numbers([
        depths[0] / (depths[0] + depths[1] + 1e-3 * scene.size),
        (depths[0] / scene.width(id) + 0.01).ln() / 3.0,
    ]);
    let shares = |pick: usize, weight: &dyn Fn(DVec3, DVec3) -> f64| {
        direction.map_or(0.0, |own| {
            scene.directions.iter().map(|(other, shares)| shares[pick] * weight(own, *other)).sum()
        })
    };
    for pick in 0..2 {
        row.numbers([
            2.0 * shares(pick, &|a, b| f64::from(is_parallel(a, b))),
            2.0 * shares(pick, &|a, b| f64::from(alike(a.dot(b), 0.0))),
            2.0 * shares(pick, &|a, b| 4.0 * a.dot(b).powi(2) * (1.0 - a.dot(b).powi(2))),
        ]);
    }
    let outwards = (scene.graph.patch(id).centroid - scene.centre) / scene.size;
    row.numbers([outwards.length(), normal.map_or(0.0, |normal| normal.dot(outwards))]);
}
