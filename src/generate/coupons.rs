//! Holds learned and hand-written rules against fresh plates, each with a row of features.

use std::collections::BTreeSet;
use std::f64::consts::TAU;

use glam::{DVec2, DVec3};
use rayon::prelude::*;

use super::dice::Dice;
use super::outline::{Outline, Tool};
use super::workpiece::{Maker, Workpiece};
use crate::math::Frame;
use crate::{EntityId, Lesson, Recognizer, RuleSet};

const LEARNED: [&str; 9] =
    ["dovetail", "t_slot", "rimmed_hole", "slot", "pocket", "groove", "boss", "hole", "rib"];
const OTHERS: [&str; 6] = ["vee", "blind_slot", "triangle", "through_hole", "counterbore", "pad"];

struct Coupon {
    step: String,
    features: Vec<(&'static str, Vec<EntityId>)>,
}

/// `at` is on top of the plate, with `y` across it; `room` is the half width that the feature may take.
fn make(
    piece: &mut Workpiece,
    maker: Maker,
    kind: &str,
    at: Frame,
    [room, breadth, height]: [f64; 3],
    dice: &mut Dice,
) -> Option<()> {
    let (w, d, share) =
        (dice.between(0.4, 0.9) * room, dice.between(0.2, 0.6) * height, dice.between(0.4, 0.8));
    let across = Frame::new(at.origin, -at.y, at.x);
    let through = |half: &[[f64; 2]]| {
        let mirrored = half.iter().rev().filter(|point| point[0] > 0.0).map(|point| [-point[0], point[1]]);
        Tool::prism(across, Outline::polygon(half.iter().copied().chain(mirrored)), breadth, -breadth)
    };
    let down = |outline: Outline, depth: f64| Tool::prism(at, outline, 30.0, -depth);
    let up = |outline: Outline| Tool::prism(at, outline, d, -1.0);
    let circle = |radius: f64| Outline::Circle(DVec2::ZERO, radius);
    let block = |x: f64, y: f64| Outline::rectangle(-DVec2::new(x, y), DVec2::new(x, y));
    let long = dice.between(0.2, 0.4) * breadth;
    match kind {
        "dovetail" => piece.cut(maker, &[through(&[[w, -d], [share * w, 0.5]])]),
        "t_slot" => {
            piece.cut(maker, &[through(&[[w, -d], [w, -share * d], [0.6 * w, -share * d], [0.6 * w, 1.0]])])
        }
        "slot" => piece.cut(maker, &[through(&[[w, -d], [w, 1.0]])]),
        "vee" => piece.cut(maker, &[through(&[[share * w, -d], [w, 1.0]])]),
        "blind_slot" => {
            piece.cut(maker, &[down(Outline::rectangle(DVec2::new(-w, 0.0), DVec2::new(w, breadth)), d)])
        }
        "pocket" => piece.cut(maker, &[down(block(w, long), d)]),
        "triangle" => piece.cut(
            maker,
            &[down(Outline::polygon([0.0, 0.3, 0.7].map(|turn| DVec2::from_angle(TAU * turn) * w)), d)],
        ),
        "hole" => piece.cut(maker, &[down(circle(w), d)]),
        "through_hole" => piece.cut(maker, &[down(circle(w), 2.0 * height)]),
        "counterbore" => piece
            .cut(maker, &[down(circle(w), d)])
            .and_then(|()| piece.cut(maker, &[down(circle(share * w), 2.0 * height)])),
        "groove" => piece.cut(
            maker,
            &[Tool::Prism {
                frame: at,
                outlines: vec![circle(w), circle(share * w)],
                top: 1.0,
                bottom: -d,
                ease: None,
            }],
        ),
        "boss" => piece.fuse(maker, &up(circle(w))),
        "rimmed_hole" => piece
            .fuse(maker, &up(circle(w)))
            .and_then(|()| piece.cut(maker, &[down(circle((0.6 + share / 3.0) * w), 2.0 * height)])),
        "rib" => piece.fuse(maker, &up(block(share * d / 4.0, long))),
        _ => piece.fuse(maker, &up(block(w.max(1.2 * d).min(room), long))),
    }
}

fn coupon(seed: u64, first: Option<&'static str>) -> Option<Coupon> {
    let dice = &mut Dice::new([seed, 6, 0]);
    let mut kinds: Vec<&str> = first.into_iter().collect();
    while kinds.len() < 7 {
        let kind = *dice.pick(&[&LEARNED[..], &OTHERS[..]].concat())?;
        kinds.extend(Some(kind).filter(|kind| !kinds.contains(kind)));
    }
    let [origin, z, x] = [0; 3].map(|_| DVec3::from([0; 3].map(|_| dice.between(-1.0, 1.0))));
    let (frame, room) = (Frame::new(origin * 100.0, z.normalize(), x), dice.between(8.0, 20.0));
    let (breadth, height) = (dice.between(4.0, 7.0) * room, dice.between(0.6, 1.3) * room);
    let plate =
        Outline::rectangle(DVec2::new(-3.0 * room, -breadth / 2.0), DVec2::new(27.0 * room, breadth / 2.0));
    let mut piece = Workpiece::new(&Tool::prism(frame, plate, 0.0, -height))?;
    for (place, kind) in kinds.iter().enumerate() {
        let at = Frame { origin: frame.lift(DVec2::X * 4.0 * room * place as f64), ..frame };
        make(&mut piece, Maker::new(place + 1), kind, at, [room, breadth, height], dice)?;
    }
    let faces = |place: usize| {
        let own = piece.view().face_ids().filter(|&id| piece.maker(id) == Maker::new(place + 1));
        own.map(|id| piece.view().face(id).id).collect::<BTreeSet<_>>().into_iter().collect()
    };
    Some(Coupon {
        features: kinds.iter().enumerate().map(|(place, &kind)| (kind, faces(place))).collect(),
        step: piece.finish()?,
    })
}

/// In percent. A feature is right if it has just the faces that its operation left.
fn f1(rules: RuleSet, kind: &str, coupons: &[Coupon]) -> f64 {
    let (recognizer, mut right, mut all) = (Recognizer::new(rules), 0, 0);
    for coupon in coupons {
        let report = recognizer.read_bytes("coupon", coupon.step.clone().into()).unwrap();
        let found: Vec<_> = report.bodies[0].features.iter().filter(|feature| feature.kind == kind).collect();
        let wanted: Vec<_> = coupon.features.iter().filter(|feature| feature.0 == kind).collect();
        right += found.iter().filter(|feature| wanted.iter().any(|wanted| wanted.1 == feature.faces)).count();
        all += found.len() + wanted.len();
    }
    assert!(all >= 30, "too few of {kind}");
    200.0 * right as f64 / all as f64
}

#[test]
fn rules_learned_from_two_instances_find_those_of_fresh_parts() {
    let fresh: Vec<Coupon> = (0..100).into_par_iter().map(|seed| coupon(seed, None).unwrap()).collect();
    let folder = tempfile::tempdir().unwrap();
    let learn = |(place, kind): (usize, &&'static str)| {
        let lesson = (0..2).fold(Lesson::new(kind), |lesson, example| {
            let (coupon, path) = (
                coupon(1000 + 2 * place as u64 + example, Some(kind)).unwrap(),
                folder.path().join(format!("{kind}{example}.step")),
            );
            std::fs::write(&path, coupon.step).unwrap();
            lesson.instance(path, &coupon.features[0].1)
        });
        let (text, path) =
            (lesson.learn(folder.path()).unwrap().text, folder.path().join(format!("{kind}.ron")));
        std::fs::write(&path, &text).unwrap();
        let mistakes: Vec<String> =
            RuleSet::builder().load(&path).check().iter().map(|found| found.to_string()).collect();
        assert!(mistakes.is_empty(), "{}", mistakes.join("\n"));
        let rules = RuleSet::load(&path).unwrap();
        assert_eq!(rules.test()[0].failures, [""; 0], "{text}");
        let score = f1(rules, kind, &fresh);
        println!("{kind}: F1 {score:.1}\n{text}");
        score
    };
    let scores: Vec<f64> = LEARNED.par_iter().enumerate().map(learn).collect();
    assert!(scores.iter().all(|&score| score >= 95.0), "{scores:?}");
    for kind in &LEARNED[..3] {
        assert_eq!(f1(RuleSet::load(format!("examples/{kind}.ron")).unwrap(), kind, &fresh), 100.0, "{kind}");
    }
}
