//! Each indexed query gives what trying every face gives.

use std::path::Path;
use std::sync::LazyLock;

use glam::DVec3;
use proptest::prelude::*;
use proptest::sample::Index;
use proptest::test_runner::{Config, RngSeed};

use super::{Aag, Convexity, Filling, PatchId};
use crate::brep::{Body, SurfaceKind, read_bodies};
use crate::math::{Axis, Interval};
use crate::step::{Document, load};

pub(crate) fn body(name: &str) -> Body {
    let bytes = load(Path::new(&format!("tests/parts/{name}.step"))).unwrap();
    read_bodies(&Document::parse(bytes).unwrap()).unwrap().0.remove(0)
}

pub(crate) fn seeded(cases: u32) -> Config {
    Config { cases, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() }
}

static BODIES: LazyLock<[Body; 7]> = LazyLock::new(|| {
    [
        "staggered",
        "standing-inch",
        "curved_frame",
        "drafted_rib",
        "spline_blend",
        "bore_groove",
        "counterbore-halves",
    ]
    .map(body)
});

fn pick(graph: &Aag<'_>, index: Index) -> PatchId {
    PatchId::new(index.index(graph.patch_ids().count()))
}

#[test]
fn a_bore_in_halves_is_one_patch_with_convex_and_concave_rims() {
    let graph = Aag::new(&BODIES[6]);
    let bores: Vec<PatchId> =
        graph.patch_ids().filter(|&id| graph.patch(id).kind == SurfaceKind::Cylinder).collect();
    assert_eq!(bores.iter().map(|&id| graph.patch(id).faces.len()).collect::<Vec<_>>(), [2, 2]);
    let concave = bores
        .iter()
        .flat_map(|&id| graph.borders(id))
        .filter(|border| border.crease.convexity == Convexity::Concave);
    let length: f64 = concave.map(|border| border.crease.length).sum();
    assert!((length - 12.05 * std::f64::consts::PI).abs() < 1e-3);
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn rays(body: Index, from in prop::array::uniform3(-0.2..1.2), to: Index, sample: Index) {
        let body = body.get(&*BODIES);
        let (graph, target) = (Aag::new(body), sample.get(to.get(&body.faces).samples()).point);
        let origin = body.bounds.min + (body.bounds.max - body.bounds.min) * DVec3::from(from);
        let ray = Axis { origin, direction: (target - origin).normalize() };
        let distance = |id| body.face(id).hit(&ray, Interval::new(body.tolerance.size, f64::INFINITY)).map(|hit| hit.0);
        let nearest = body.face_ids().filter_map(distance).reduce(f64::min);
        let indexed = graph.cast(&ray, f64::INFINITY).map(|hit| hit.distance);
        prop_assert!(indexed.zip(nearest).is_some_and(|(a, b)| (a - b).abs() < 1e-9), "{indexed:?} is not {nearest:?}");
        prop_assert!(nearest.is_some_and(|distance| distance <= origin.distance(target) + 1e-6));
    }

    #[test]
    fn coplanar_and_coaxial(body: Index, patch: Index) {
        let graph = Aag::new(body.get(&*BODIES));
        let id = pick(&graph, patch);
        prop_assert_eq!(graph.coplanar_with(id), graph.patch_ids().filter(|&other| graph.coplanar(id, other)).collect::<Vec<_>>());
        prop_assert_eq!(graph.coaxial_with(id), graph.patch_ids().filter(|&other| graph.coaxial(id, other)).collect::<Vec<_>>());
    }

    #[test]
    fn facing(body: Index, patch: Index, solid: bool, reach in 1.0..100.0) {
        let graph = Aag::new(body.get(&*BODIES));
        let (id, filling) = (pick(&graph, patch), if solid { Filling::Solid } else { Filling::Air });
        let faces = |&other: &PatchId| graph.gap(id, other).is_some_and(|gap| gap.filling == Some(filling) && gap.sampled.range.lo <= reach);
        let indexed: Vec<PatchId> = graph.near_side(id, filling, reach).into_iter().filter(faces).collect();
        prop_assert!(indexed.iter().all(|&other| graph.is_filled(id, other, filling)));
        prop_assert_eq!(indexed, graph.patch_ids().filter(faces).collect::<Vec<_>>());
    }

    #[test]
    fn of_two_faces_back_to_back_one_lists_the_other(body: Index, patch: Index, reach in 1.0..12.0) {
        let graph = Aag::new(body.get(&*BODIES));
        let id = pick(&graph, patch);
        for other in graph.patch_ids().filter(|&other| graph.is_filled(id, other, Filling::Solid)) {
            let is_near = graph.gap(id, other).unwrap().sampled.range.hi <= reach;
            prop_assert!(!is_near || graph.backing(id, reach).contains(&other) || graph.backing(other, reach).contains(&id));
        }
    }

    #[test]
    fn hull(body: Index, patch: Index) {
        let graph = Aag::new(body.get(&*BODIES));
        let id = pick(&graph, patch);
        if let (SurfaceKind::Plane, Some(normal)) = (graph.patch(id).kind, graph.normal(id)) {
            let top = graph.patch_ids().map(|other| graph.extent(other, normal).hi).fold(f64::MIN, f64::max);
            prop_assert_eq!(graph.on_hull(id), top < graph.patch(id).centroid.dot(normal) + 0.01);
        }
    }
}
