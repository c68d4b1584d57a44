//! How a part lies, is numbered or is measured changes no feature and no size.

use glam::{DAffine3, DQuat, DVec3};
use proptest::prelude::*;
use recognize::{Feature, ParameterValue, Recognizer, Report, RuleSet};

use crate::support::rewrite::Entities;
use crate::support::{recognize, seeded, text_of};

const PARTS: [&str; 22] = [
    "angle_with_rib",
    "ball_corners",
    "bolt_circle",
    "bore_groove",
    "clevis",
    "counterbore-halves",
    "countersink",
    "cross_drilled",
    "curved_frame",
    "curved_rib-splines",
    "drafted_rib",
    "drill_point",
    "eased_top_rib",
    "equal_cross_holes",
    "four_corner_holes",
    "hole_patterns",
    "i_beam",
    "ring_groove",
    "rounded_blind_hole",
    "spline_blend",
    "staggered",
    "two_sided_triangles",
];

#[test]
fn a_knife_edge_is_convex_however_it_lies() {
    let text = r#"(version: 1, rules: [(kind: "cornered", find: {"f": "face"}, where: ["count(across(f, convex)) < count(across(f))"])])"#;
    let recognizer = Recognizer::new(RuleSet::builder().text("mine.ron", text).build().unwrap());
    for turn in 0..20 {
        let mut entities = Entities::parse(&text_of("knife_edge"));
        entities.transform(DAffine3::from_quat(DQuat::from_scaled_axis(
            DVec3::new(0.3, 0.5, 0.7) * f64::from(turn),
        )));
        let report = recognizer.read_bytes("part.step", entities.text().into()).unwrap();
        assert!(report.bodies[0].faces.len() == 5 && report.bodies[0].features.is_empty(), "turn {turn}");
    }
}

fn faces(feature: &Feature, new: &impl Fn(u64) -> u64) -> Vec<u64> {
    let mut faces: Vec<u64> = feature.faces.iter().map(|face| new(face.number())).collect();
    faces.sort_unstable();
    faces
}

fn same_value(a: &ParameterValue, b: &ParameterValue) -> bool {
    match (a, b) {
        (ParameterValue::Number(a), ParameterValue::Number(b)) => (a - b).abs() < 1e-4,
        (ParameterValue::Numbers(a), ParameterValue::Numbers(b)) => {
            a.len() == b.len() && a.iter().zip(b).all(|(a, b)| (a - b).abs() < 1e-4)
        }
        (ParameterValue::Vector(_), ParameterValue::Vector(_)) => true,
        (ParameterValue::Vectors(a), ParameterValue::Vectors(b)) => a.len() == b.len(),
        _ => a == b,
    }
}

fn assert_same_features(before: &Report, after: &Report, new: impl Fn(u64) -> u64) {
    let (old, changed) = (&before.bodies[0], &after.bodies[0]);
    assert_eq!(after.warnings, [""; 0]);
    assert_eq!(
        (old.features.len(), old.unexplained.len()),
        (changed.features.len(), changed.unexplained.len())
    );
    for feature in &old.features {
        let twin = changed
            .features
            .iter()
            .find(|other| other.kind == feature.kind && faces(other, &|id| id) == faces(feature, &new));
        let twin = twin.unwrap_or_else(|| panic!("lost {feature:?}"));
        let same = feature.parameters.len() == twin.parameters.len()
            && feature
                .parameters
                .iter()
                .zip(&twin.parameters)
                .all(|(a, b)| a.name == b.name && same_value(&a.value, &b.value));
        assert!(same, "{feature:?}\nbecame\n{twin:?}");
    }
}

proptest! {
    #![proptest_config(seeded(150))]

    #[test]
    fn moving_and_turning(
        name in prop::sample::select(&PARTS[..]),
        turn in prop::array::uniform3(-3.0..3.0),
        shift in prop::array::uniform3(-20_000.0..20_000.0),
    ) {
        let mut entities = Entities::parse(&text_of(name));
        let before = recognize(&entities.text());
        entities.transform(DAffine3::from_rotation_translation(DQuat::from_scaled_axis(turn.into()), DVec3::from(shift)));
        assert_same_features(&before, &recognize(&entities.text()), |id| id);
    }

    #[test]
    fn changing_units(name in prop::sample::select(&PARTS[..]), unit in prop::sample::select(vec![25.4, 1000.0, 10.0, 304.8, 0.001])) {
        let mut entities = Entities::parse(&text_of(name));
        let before = recognize(&entities.text());
        entities.convert(unit);
        assert_same_features(&before, &recognize(&entities.text()), |id| id);
    }

    #[test]
    fn renumbering_keeps_even_names_and_order(name in prop::sample::select(&PARTS[..]), factor in 1..4_000_000_000u64) {
        const PRIME: u64 = 4_294_967_291;
        let new = |id: u64| id * factor % PRIME;
        let mut entities = Entities::parse(&text_of(name));
        let before = recognize(&entities.text());
        entities.renumber(new);
        let after = recognize(&entities.text());
        assert_same_features(&before, &after, new);
        for (a, b) in before.bodies[0].features.iter().zip(&after.bodies[0].features) {
            prop_assert_eq!((&a.name, faces(a, &new)), (&b.name, faces(b, &|id| id)));
        }
    }
}
