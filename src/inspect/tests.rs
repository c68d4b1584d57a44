//! Probe points, held against brute force.

use std::sync::LazyLock;

use proptest::prelude::*;
use proptest::sample::select;

use super::gauge::{Gauge, gauges};
use super::probe::{Density, Prober};
use super::shape::Shape;
use crate::brep::FaceMesh;
use crate::graph::Aag;
use crate::graph::tests::{body, seeded};
use crate::rules::{RuleSet, find_features};

static RULES: LazyLock<RuleSet> = LazyLock::new(|| RuleSet::load("aerospace").unwrap());

const PARTS: [&str; 12] = [
    "ball_corners",
    "counterbore-halves",
    "countersink",
    "cross_drilled",
    "curved_frame",
    "curved_rib-splines",
    "drafted_rib",
    "drill_point-splines",
    "pierced_sloping_rib",
    "ring_groove",
    "spline_blend",
    "staggered",
];

proptest! {
    #![proptest_config(seeded(40))]

    #[test]
    fn points_lie_on_their_faces_and_pairs_give_the_thickness(name in select(&PARTS[..]), ball in 0.5..3.0) {
        let body = body(name);
        let graph = Aag::new(&body);
        let (prober, mut count) = (Prober::new(&graph, ball), 0);
        let all: Vec<_> = body.faces.iter().flat_map(|face| face.sample(20)).collect();
        for found in find_features(&RULES, &graph, None, false).unwrap().features {
            let measure = |name: &str| found.measures.iter().find(|m| m.0 == name).and_then(|m| m.2.number());
            for (size, gauge) in found.sizes.iter().flat_map(|size| gauges(&graph, size).into_iter().map(move |g| (size, g))) {
                let touches = prober.touches(&gauge, &Shape::of(&graph, &gauge), Density::Size);
                count += touches.len();
                for touch in &touches {
                    let face = body.face(touch.face);
                    prop_assert!(gauge.faces().any(|patch| patch == graph.patch_of(touch.face)));
                    prop_assert!(face.surface.distance(touch.point) < 1e-3 && face.region.contains(face.surface.locate(touch.point, None)));
                    prop_assert!(face.normal_near(touch.point).distance(touch.normal) < 1e-6);
                    prop_assert!(face.coedges().all(|c| body.edge(c.edge).distance(touch.point) > 0.05));
                    let centre = touch.point + touch.normal * ball / 2.0;
                    prop_assert!(all.iter().all(|sample| sample.point.distance(centre) > 0.499 * ball));
                }
                if size.name == "thickness" {
                    prop_assert!(matches!(gauge, Gauge::Sides(..)) && touches.len() >= 6, "{}", found.kind);
                    let [least, most] = ["min_thickness", "max_thickness"].map(|name| measure(name).unwrap_or(size.nominal));
                    for pair in touches.chunks(2) {
                        prop_assert!((least - 1e-3..most + 1e-3).contains(&pair[0].point.distance(pair[1].point)));
                        prop_assert!(pair[0].normal.dot(pair[0].point - pair[1].point) > 0.0);
                    }
                }
            }
        }
        prop_assert!(count > 0);
    }
}

#[test]
fn triangles_have_their_faces_area_and_look_outwards() {
    for body in PARTS.map(body) {
        for face in &body.faces {
            let FaceMesh { vertices, triangles } = FaceMesh::of(face, &body);
            let corners = triangles.iter().map(|triangle| triangle.map(|i| vertices[i as usize]));
            let area: f64 = corners
                .map(|[a, b, c]| (b[0] - a[0]).cross(c[0] - a[0]).dot((a[1] + b[1] + c[1]).normalize()) / 2.0)
                .sum();
            assert!((area / face.area - 1.0).abs() < 0.02, "{} has {}, not {area}", face.id, face.area);
        }
    }
}
