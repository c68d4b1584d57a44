//! The network's answers do not depend on how a part lies, how large it is, or how it is written.

use std::collections::BTreeMap;
use std::sync::LazyLock;

use glam::{DAffine3, DQuat, DVec3};
use proptest::prelude::*;
use recognize::{Family, Model, Recognizer, RuleSet};

use crate::support::rewrite::Entities;
use crate::support::{seeded, text_of};

/// Each network alone, with no rule to correct it.
static NETWORKS: LazyLock<[Recognizer; 2]> = LazyLock::new(|| {
    ["machining", "aerospace"].map(|name| {
        let rules = RuleSet::builder().text("none.ron", "(version: 1)").build().expect("no rules");
        Recognizer::new(rules).with_model(Some(Model::load(name).expect("the model loads")))
    })
});

/// Among them squares, discs, whole cylinders and a regular circle of holes.
static PARTS: LazyLock<Vec<String>> = LazyLock::new(|| {
    let names = [
        "bolt_circle",
        "bore_groove",
        "bored_boss",
        "counterbore",
        "drill_point",
        "equal_cross_holes",
        "hole_patterns",
        "ring_groove",
        "ball_corners",
        "staggered",
    ];
    let generated = (0..8).map(|index| Family::Machining.generate(902, index).expect("a part").step);
    names.map(text_of).into_iter().chain(generated).collect()
});

fn answers(network: &Recognizer, text: &str, new: impl Fn(u64) -> u64) -> BTreeMap<u64, (String, f64)> {
    let mut report = network.read_bytes("part.step", text.into()).expect("the part is read");
    let answer = |face: recognize::Face| {
        (new(face.id.number()), (face.class.expect("a class"), face.confidence.expect("a confidence")))
    };
    report.bodies.remove(0).faces.into_iter().map(answer).collect()
}

proptest! {
    #![proptest_config(seeded(150))]

    #[test]
    fn moving_scaling_and_reordering_change_no_class(
        part: prop::sample::Index,
        turn in prop::array::uniform3(-3.0..3.0),
        shift in prop::array::uniform3(-2000.0..2000.0),
        scale in 0.2..30.0,
        factor in 1..4_000_000_000u64,
    ) {
        let (text, new) = (part.get(&PARTS), |id: u64| id * factor % 4_294_967_291);
        let mut entities = Entities::parse(text);
        entities.transform(DAffine3::from_rotation_translation(DQuat::from_scaled_axis(turn.into()), DVec3::from(shift)));
        entities.scale(scale);
        entities.renumber(new);
        for network in NETWORKS.iter() {
            let (before, after) = (answers(network, text, new), answers(network, &entities.text(), |id| id));
            prop_assert_eq!(before.len(), after.len());
            for (old, new) in before.values().zip(after.values()) {
                prop_assert!(old.0 == new.0 && (old.1 - new.1).abs() < 0.03, "{old:?} became {new:?}");
            }
        }
    }
}

#[test]
fn a_bore_has_one_class_whole_in_halves_or_as_a_spline() {
    for (names, class) in [
        (["counterbore", "counterbore-halves"], "through_hole"),
        (["drill_point", "drill_point-splines"], "blind_hole"),
    ] {
        for name in names {
            let mut classes: Vec<String> =
                answers(&NETWORKS[0], &text_of(name), |id| id).into_values().map(|answer| answer.0).collect();
            classes.retain(|found| found != "stock");
            assert!(classes.len() >= 2 && classes.iter().all(|found| found == class), "{name}: {classes:?}");
        }
    }
}
