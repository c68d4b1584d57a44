//! Characteristics, limits and probe points.

use recognize::{GeneralTolerance, Reach, Recognizer, RuleSet};

use crate::support::{AEROSPACE, features, part, recognize, text_of};

fn with_limits(limits: &str) -> Recognizer {
    let text = format!(r#"(version: 1, import: ["aerospace"], limits: {{{limits}}})"#);
    Recognizer::new(RuleSet::builder().text("shop.ron", &text).build().expect("the rules load"))
}

/// Each size of the first feature of a kind, with its deviations in micrometres.
fn deviations(recognizer: &Recognizer, kind: &str) -> Vec<(String, Option<[f64; 2]>)> {
    let report = recognizer.read_file("examples/frame.step").expect("the part is read");
    let sizes = features(&report, kind)[0].characteristics.iter();
    let from = |nominal: f64, limit: f64| ((limit - nominal) * 1e3).round();
    sizes
        .map(|s| {
            (
                s.name.clone(),
                s.lower.zip(s.upper).map(|(lower, upper)| [from(s.nominal, lower), from(s.nominal, upper)]),
            )
        })
        .collect()
}

#[test]
fn limits_come_from_the_rules_then_the_standard_or_not_at_all() {
    assert_eq!(deviations(&AEROSPACE, "rib"), [("thickness".into(), None), ("height".into(), None)]);
    let shop = with_limits(
        r#""rib.thickness": "[0, +0.2 mm]", "rib.length": "1 mm", "hole.diameter": "if it.diameter > 99 mm then 1 mm""#,
    );
    assert_eq!(deviations(&shop, "hole"), [("diameter".into(), None)]);
    assert_eq!(
        deviations(&shop.with_tolerance(GeneralTolerance::Medium), "rib"),
        [
            ("thickness".into(), Some([0.0, 200.0])),
            ("height".into(), Some([-300.0, 300.0])),
            ("length".into(), Some([-1000.0, 1000.0]))
        ]
    );
}

#[test]
fn numbers_run_through_the_file_and_survive_a_filter() {
    let all = AEROSPACE.read_file("examples/frame.step").unwrap();
    let numbers: Vec<usize> =
        all.bodies[0].features.iter().flat_map(|f| &f.characteristics).map(|size| size.number).collect();
    assert!(numbers.len() > 100 && numbers.iter().copied().eq(1..=numbers.len()));
    let ribs = with_limits("").only(["rib"]).unwrap().read_file("examples/frame.step").unwrap();
    assert_eq!(ribs.bodies[0].features.len(), 22);
    assert_eq!(
        ribs.bodies[0].features[0].characteristics[0].number,
        features(&all, "rib")[0].characteristics[0].number
    );
}

#[test]
fn a_ball_that_does_not_fit_is_reported() {
    let probed = |ball: f64| with_limits("").with_probe(ball).unwrap().read_file(part("clevis")).unwrap();
    let small = probed(2.0);
    let (hole, bore) = (
        features(&small, "hole")[0].probes.as_ref().unwrap(),
        features(&small, "hole")[0].number("diameter").unwrap(),
    );
    assert_eq!((hole.reach, hole.points.len(), small.warnings.len()), (Reach::Full, 8, 0));
    let spread =
        (0..3).map(|i| hole.points.iter().map(|probe| probe.normal[i]).sum::<f64>().abs()).sum::<f64>();
    assert!(spread < 1.5, "the points go all round: {spread}");
    let large = probed(bore);
    let hole = features(&large, "hole")[0].probes.as_ref().unwrap();
    assert_eq!((hole.reach, hole.points.len()), (Reach::None, 0));
    assert!(large.warnings[0].contains("cannot reach all of HOLE_1"), "{:?}", large.warnings);
    assert!(with_limits("").with_probe(0.0).is_err());
}

#[test]
fn annotations_that_are_only_drawn_get_a_warning() {
    let with = |entity: &str| {
        recognize(&text_of("clevis").replacen("DATA;", &format!("DATA;\n#900000={entity};"), 1)).warnings
    };
    assert!(with("DRAUGHTING_CALLOUT('Position.1',(#1))")[0].contains("only drawn"));
    assert!(with("DESCRIPTIVE_REPRESENTATION_ITEM('DATUM(','')").is_empty());
}
