//! The machining pack, and the cross-check of rules against the network.

use std::sync::LazyLock;

use recognize::{EntityId, Family, ParameterValue, Recognizer, Report, RuleSet, Status};
use serde_json::Value;

use crate::support::{AEROSPACE, features, part, sizes};

static MACHINING: LazyLock<Recognizer> =
    LazyLock::new(|| Recognizer::new(RuleSet::load("machining").expect("the pack loads")));
static RULES_ALONE: LazyLock<Recognizer> =
    LazyLock::new(|| Recognizer::new(RuleSet::load("machining").expect("the pack loads")).with_model(None));

/// The reports with the network, and without.
fn both_ways(name: &str) -> [Report; 2] {
    [&MACHINING, &RULES_ALONE].map(|recognizer| recognizer.read_file(part(name)).expect("the part is read"))
}

fn summaries<'a>(report: &'a Report, kind: &str) -> Vec<&'a str> {
    let mut summaries: Vec<&str> =
        features(report, kind).iter().map(|feature| feature.summary.as_str()).collect();
    summaries.sort_unstable();
    summaries
}

fn with_rule(rule: &str, name: &str) -> Report {
    let rules =
        RuleSet::builder().text("mine.ron", &format!(r#"(version: 1, model: "machining", {rule})"#)).build();
    Recognizer::new(rules.expect("the rule loads")).read_file(part(name)).expect("the part is read")
}

#[test]
fn a_slot_that_another_has_parted_is_one() {
    for report in both_ways("crossed_slots") {
        let wanted = ["13.18 wide, 10.11 deep, 50.00 long", "8.07 wide, 4.82 deep, 80.00 long"];
        assert_eq!(summaries(&report, "slot"), wanted);
    }
}

#[test]
fn a_milled_pocket_holds_its_corners_and_is_reached_from_above() {
    for report in both_ways("milled_pocket") {
        let [pocket] = features(&report, "pocket")[..] else { panic!("one pocket") };
        assert_eq!(pocket.class.as_deref(), Some("rectangular_pocket"));
        assert_eq!(pocket.summary, "49.38 × 24.82, 6.29 deep, corners R5.31");
        assert_eq!((pocket.faces.len(), pocket.role("bottom").len()), (9, 1));
        assert_eq!(pocket.parameter("access"), Some(&ParameterValue::Vectors(vec![[0.0, 0.0, 1.0]])));
        assert!(features(&report, "fillet").iter().all(|fillet| fillet.class.is_none()));
    }
}

#[test]
fn an_obround_is_a_passage_and_windows_in_a_row_stay_apart() {
    for report in both_ways("obround_and_windows") {
        assert_eq!(
            ["length", "width", "depth"].map(|size| sizes(&report, "passage", size)),
            [[16.0, 16.0, 28.0], [8.0, 12.0, 12.0], [10.0; 3]]
        );
        assert_eq!(report.bodies[0].unexplained, []);
    }
}

#[test]
fn a_through_step_is_reached_from_four_sides() {
    for report in both_ways("step_and_chamfer") {
        let step = features(&report, "step")[0];
        assert!(
            matches!(step.parameter("access"), Some(ParameterValue::Vectors(ways)) if ways.len() == 4),
            "{step:?}"
        );
        assert_eq!((step.number("length"), summaries(&report, "chamfer")), (Some(40.0), vec!["2.37 × 45°"]));
    }
}

#[test]
fn pockets_may_have_any_outline_islands_and_pockets_within() {
    for report in both_ways("nested_pockets") {
        assert_eq!(
            ["length", "width", "depth"].map(|size| sizes(&report, "pocket", size)),
            [[20.0, 80.0], [12.0, 50.0], [5.0, 10.0]]
        );
        assert_eq!(summaries(&report, "boss"), ["Ø12.00, 10.00 high"]);
        assert_eq!(report.bodies[0].unexplained, []);
    }
}

#[test]
fn the_reliefs_of_a_dog_bone_do_not_count_in_its_size() {
    let report = MACHINING.read_file("tests/parts/dog_bone.stpz").unwrap();
    assert_eq!(["length", "width"].map(|size| sizes(&report, "pocket", size)), [[20.0], [14.0]]);
    assert!(features(&report, "bore").is_empty());
}

#[test]
fn a_shaft_has_its_shoulder_groove_keyway_and_chamfer() {
    for report in both_ways("shaft") {
        assert_eq!(summaries(&report, "groove"), ["Ø26.00 to Ø30.00, 3.00 wide, on a shaft"]);
        assert_eq!(summaries(&report, "boss"), ["Ø20.00, 40.00 high, on a shoulder Ø30.00"]);
        assert_eq!(["length", "width"].map(|size| sizes(&report, "pocket", size)), [[22.0], [6.0]]);
        assert_eq!(summaries(&report, "chamfer"), ["1.50 × 45°"]);
    }
}

#[test]
fn generated_features_are_grouped_and_sized_as_their_truth_says() {
    let (mut all, mut right, mut stated, mut exact) = (0, 0, 0, 0);
    for part in (0..20).filter_map(|index| Family::Machining.generate(903, index)) {
        let report = MACHINING.read_bytes("part.step", part.step.into()).unwrap();
        for wanted in serde_json::from_str::<Value>(&part.truth).unwrap()["features"].as_array().unwrap() {
            let mut faces: Vec<u64> =
                wanted["faces"].as_array().unwrap().iter().filter_map(Value::as_u64).collect();
            faces.sort_unstable();
            let is_wanted = |class: Option<&str>, own: &[EntityId]| {
                class == wanted["class"].as_str() && own.iter().map(|id| id.number()).eq(faces.clone())
            };
            let body = &report.bodies[0];
            all += 1;
            right += usize::from(body.instances.iter().any(|own| is_wanted(Some(&own.class), &own.faces)));
            let Some(found) = body.features.iter().find(|own| is_wanted(own.class.as_deref(), &own.faces))
            else {
                continue;
            };
            for (name, size) in
                wanted.as_object().unwrap().iter().filter_map(|(name, size)| Some((name, size.as_f64()?)))
            {
                stated += 1;
                exact += usize::from(found.number(name).is_some_and(|found| (found - size).abs() < 1e-3));
            }
        }
    }
    assert!(
        all > 100 && stated > 100 && right * 100 >= all * 93 && exact * 100 >= stated * 98,
        "{right} of {all} grouped, {exact} of {stated} sized"
    );
}

#[test]
fn the_network_neither_makes_nor_removes_a_feature() {
    for part in (0..10).filter_map(|index| Family::Machining.generate(904, index)) {
        let [with, without] = [&MACHINING, &RULES_ALONE].map(|recognizer| {
            let report = recognizer.read_bytes("part.step", part.step.clone().into()).unwrap();
            ["passage", "chamfer", "boss", "bore", "groove"].map(|kind| summaries(&report, kind).join("; "))
        });
        assert_eq!(with, without);
    }
}

#[test]
fn the_remnant_of_a_round_is_an_instance_and_only_a_contour() {
    let report = MACHINING.read_file("rules/parts/cut_round.stpz").unwrap();
    let body = &report.bodies[0];
    let round = body.instances.iter().find(|instance| instance.class == "round").expect("the round is seen");
    let twins = body.features.iter().filter(|feature| feature.faces == round.faces);
    assert_eq!(twins.map(|feature| feature.kind.as_str()).collect::<Vec<_>>(), ["contour"]);
}

#[test]
fn a_blind_hole_that_breaks_out_of_a_side_is_no_step() {
    let report = MACHINING.read_file("rules/parts/open_bore.stpz").unwrap();
    let classes: Vec<&str> = report.bodies[0].instances.iter().map(|own| own.class.as_str()).collect();
    assert_eq!(classes, ["blind_hole"]);
}

#[test]
fn both_milling_packs_name_the_shapes_of_a_turned_part() {
    for recognizer in [&*MACHINING, &*AEROSPACE] {
        let report = recognizer.read_file("rules/parts/spindle.stpz").unwrap();
        assert_eq!(summaries(&report, "shaft"), ["Ø36.00, 10.00 long"]);
        assert_eq!(sizes(&report, "boss", "height"), [25.0, 40.0]);
        assert_eq!(sizes(&report, "flats", "width"), [11.0, 17.0]);
        assert_eq!(sizes(&report, "groove", "inner_diameter"), [17.0, 18.0]);
        assert_eq!(report.bodies[0].size, Some([75.0, 36.0, 36.0]));
    }
}

#[test]
fn the_root_of_an_inner_thread_is_no_second_hole() {
    let report = MACHINING.read_file("rules/parts/two_start_nut.stpz").unwrap();
    let ([hole], [thread]) = (&features(&report, "hole")[..], &features(&report, "thread")[..]) else {
        panic!("one hole and one thread")
    };
    assert_eq!((hole.number("diameter"), hole.role("thread")), (Some(20.0), &thread.faces[..]));
}

#[test]
fn a_size_that_its_faces_do_not_give_is_left_out_and_fails_the_rules_test() {
    let rule = r#"(version: 1, import: ["holes"], rules: [(kind: "drilling", find: {"h": "hole"},
        measure: {"diameter": "h.diameter", "false_diameter": "h.diameter + 0.01 mm", "depth": "h.depth"},
        inspect: [(size: "diameter", on: "h.wall"), (size: "false_diameter", on: "h.wall"),
            (size: "depth", on: "land_of(h, h.axis, dot(h.position, h.axis))")],
        examples: [(part: "parts/drill_point.stpz", count: 1)])])"#;
    let rules = RuleSet::builder().text("mine.ron", rule).build().unwrap();
    let failures: Vec<String> = rules.test().into_iter().flat_map(|trial| trial.failures).collect();
    assert!(
        failures.len() == 2 && failures.iter().all(|why| why.contains("cannot be inspected")),
        "{failures:?}"
    );

    let report = Recognizer::new(rules).read_file(part("drill_point")).unwrap();
    let inspected = &features(&report, "drilling")[0].characteristics;
    assert_eq!(inspected.iter().map(|size| size.name.as_str()).collect::<Vec<_>>(), ["diameter"]);
    let [radius, depth] = &report.warnings[..] else { panic!("{:?}", report.warnings) };
    assert!(
        radius.contains("false_diameter is 9.22 mm") && radius.contains("radius of 4.605 mm"),
        "{radius}"
    );
    assert!(
        depth.contains("lie in one plane") && depth.contains("the rule `drilling` (mine.ron:1)"),
        "{depth}"
    );
}

#[test]
fn a_frame_is_confirmed_and_without_a_model_nothing_is() {
    let report = AEROSPACE.read_file("examples/frame.step").unwrap();
    assert!(
        features(&report, "rib")
            .iter()
            .all(|rib| rib.check.status == Status::Confirmed && rib.check.link > Some(0.9))
    );
    let [both, alone] = both_ways("milled_pocket").map(|report| features(&report, "pocket")[0].check.status);
    assert_eq!((both, alone), (Status::Confirmed, Status::RuleOnly));
}

#[test]
fn a_rule_that_the_network_contradicts_is_disputed_but_stands() {
    let report = with_rule(r#"import: ["holes"], expect: {"hole": "'blind_hole'"}"#, "countersink");
    let (hole, body) = (features(&report, "hole")[0], &report.bodies[0]);
    assert_eq!(
        (hole.check.status, hole.check.model_class.as_deref()),
        (Status::Disputed, Some("through_hole"))
    );
    assert_eq!((&hole.check.faces, hole.number("diameter")), (&hole.faces, Some(5.71)));
    let corrected = body
        .faces
        .iter()
        .filter(|face| face.class.as_deref() == Some("blind_hole") && face.confidence < Some(0.1));
    assert!(corrected.count() == 2 && body.is_in_doubt());
}

#[test]
fn a_rule_that_takes_too_few_faces_is_disputed_at_the_others() {
    let rule = r#"expect: {"half": "'blind_hole'"}, rules: [(kind: "half", find: {"f": "cylinder"})]"#;
    let report = with_rule(rule, "drill_point");
    let check = &features(&report, "half")[0].check;
    assert_eq!((check.status, check.faces[0].number(), &check.model_class), (Status::Disputed, 201, &None));
}

#[test]
fn what_only_the_network_sees_has_only_proven_sizes() {
    let report = with_rule("rules: []", "drill_point");
    let [seen] = &report.bodies[0].features[..] else { panic!("one feature") };
    assert_eq!(
        (seen.check.status, seen.class.as_deref(), seen.faces.len()),
        (Status::ModelOnly, Some("blind_hole"), 2)
    );
    assert_eq!((seen.number("radius"), seen.number("depth")), (Some(4.605), None));
}

#[test]
fn a_counterbore_does_not_make_a_through_hole_blind() {
    let recognizer = || recognize::Recognizer::new(recognize::RuleSet::load("machining").unwrap());
    for recognizer in [recognizer(), recognizer().with_model(None)] {
        let report = recognizer.read_file("tests/parts/counterbore.step").unwrap();
        assert_eq!(features(&report, "hole")[0].class.as_deref(), Some("through_hole"));
    }
}

#[test]
fn an_angle_is_measured_twice_too() {
    let rule = r#"(version: 1, import: ["holes"], rules: [(kind: "point", find: {"tip": "cone"},
        measure: {"half": "cone_angle(tip) / 2", "wrong": "cone_angle(tip) + 1 deg"},
        inspect: [(size: "half"), (size: "wrong")])])"#;
    let rules = RuleSet::builder().text("mine.ron", rule).build().unwrap();
    let report = Recognizer::new(rules).read_file(part("drill_point")).unwrap();
    let [half] = &features(&report, "point")[0].characteristics[..] else { panic!("one size") };
    assert_eq!(half.name, "half");
    let [warning] = &report.warnings[..] else { panic!("{:?}", report.warnings) };
    assert!(warning.contains("wrong is 139.2°, but the cone to be probed has 138.2°"), "{warning}");
}

#[test]
fn a_body_inspects_the_overall_sizes_that_lie_between_flats() {
    let sizes = |name: &str| {
        let report = MACHINING.read_file(format!("rules/parts/{name}.stpz")).unwrap();
        let own = &report.bodies[0].characteristics;
        own.iter().map(|size| (size.name.clone(), size.nominal, size.faces.len())).collect::<Vec<_>>()
    };
    assert_eq!(sizes("spindle"), [("length".into(), 75.0, 2)]);
    assert_eq!(sizes("d_cavity").iter().map(|size| size.1).collect::<Vec<_>>(), [50.0, 50.0, 12.0]);
    // Its one flat size is the length of its shaft, which is inspected there.
    assert_eq!(sizes("washer"), []);
}

#[test]
fn a_thick_part_gets_its_walls_and_a_dog_bone_pocket_its_true_length() {
    let report = MACHINING.read_file("rules/parts/broken_tray.stpz").unwrap();
    assert!(features(&report, "flange").iter().any(|wall| wall.number("thickness") == Some(5.0)));
    let lengths = ["aerospace", "machining"].map(|pack| {
        let report = Recognizer::new(RuleSet::load(pack).unwrap()).read_file("tests/parts/dog_bone.stpz");
        features(&report.unwrap(), "pocket")[0].number("length")
    });
    assert_eq!(lengths[0], lengths[1]);
}
