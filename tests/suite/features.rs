//! What the shipped rules find, on parts whose sizes are known by construction.

use std::collections::BTreeSet;

use recognize::{Feature, ParameterValue, Recognizer, Report, RuleSet};
use serde_json::Value;

use crate::support::{AEROSPACE, features, part, recognize, sizes, text_of};

fn read(name: &str) -> Report {
    recognize(&text_of(name))
}

fn agrees(truth: &Value, feature: &Feature) -> bool {
    let faces = truth["faces"].as_array().expect("faces");
    let holds = faces.iter().all(|face| feature.faces.iter().any(|id| Some(id.number()) == face.as_u64()));
    holds
        && truth.as_object().expect("an object").iter().all(|(name, wanted)| {
            match (wanted, feature.parameter(name)) {
                _ if ["kind", "faces", "axis_point"].contains(&name.as_str()) => true,
                (Value::Number(wanted), Some(ParameterValue::Number(got))) => {
                    wanted.as_f64().is_some_and(|w| (w - got).abs() < 1e-3)
                }
                (Value::Bool(wanted), Some(ParameterValue::Flag(got))) => wanted == got,
                (Value::Array(wanted), Some(ParameterValue::Vector(got))) => {
                    wanted.iter().zip(got).filter_map(|(w, g)| Some(w.as_f64()? * g)).sum::<f64>().abs()
                        > 1.0 - 1e-7
                }
                _ => false,
            }
        })
}

#[test]
fn parts_with_truth_files_are_all_right() {
    let paths = std::fs::read_dir("tests/parts")
        .unwrap()
        .map(|entry| entry.unwrap().file_name().into_string().unwrap());
    let names: Vec<String> =
        paths.filter_map(|path| Some(path.strip_suffix(".truth.json")?.to_owned())).collect();
    assert!(names.len() > 20);
    for name in names {
        let truth: Value =
            serde_json::from_slice(&std::fs::read(part(&name).with_extension("truth.json")).unwrap())
                .unwrap();
        let (report, wanted) = (read(&name), truth["features"].as_array().unwrap());
        for face in &report.bodies[0].faces {
            let area = truth["faces"][face.id.number().to_string()]["area"].as_f64().unwrap();
            assert!((face.area / area - 1.0).abs() < 1e-3, "{name}: {face:?} should have area {area}");
        }
        for feature in wanted {
            let found = features(&report, feature["kind"].as_str().unwrap());
            // The truth lists fillets of one radius together, though they do not touch.
            let pieces: Vec<Value> = match feature["kind"] == "fillet" {
                true => feature["faces"]
                    .as_array()
                    .unwrap()
                    .iter()
                    .map(|face| serde_json::json!({"faces": [face], "radius": feature["radius"]}))
                    .collect(),
                false => vec![feature.clone()],
            };
            assert!(
                pieces.iter().all(|piece| found.iter().any(|f| agrees(piece, f))),
                "{name}: {feature} is not in {found:?}"
            );
        }
        for kind in truth["complete"].as_array().unwrap() {
            let of_kind = wanted.iter().filter(|feature| feature["kind"] == *kind);
            let known: BTreeSet<u64> =
                of_kind.flat_map(|f| f["faces"].as_array().unwrap()).filter_map(Value::as_u64).collect();
            for feature in features(&report, kind.as_str().unwrap()) {
                let faces =
                    if feature.role("side").is_empty() { &feature.faces } else { feature.role("side") };
                assert!(
                    faces.iter().all(|face| known.contains(&face.number())),
                    "{name}: invented {feature:?}"
                );
            }
        }
    }
}

#[test]
fn an_eased_rib_has_its_roles_and_root_radius() {
    let report = read("eased_top_rib");
    let rib = features(&report, "rib")[0];
    assert_eq!(["side", "top", "fillet"].map(|role| rib.role(role).len()), [2, 3, 2]);
    assert_eq!(rib.number("fillet_radius"), Some(3.47));
    assert_eq!(features(&report, "flange").len(), 0, "the plate is a web");
}

#[test]
fn a_rib_between_unequal_pockets_has_both_heights() {
    let report = read("unequal_pockets");
    let (higher, lower) = (sizes(&report, "rib", "height")[0], sizes(&report, "rib", "lower_height")[0]);
    assert!((higher - lower - 2.64).abs() < 1e-3);
    assert_eq!(sizes(&report, "pocket", "depth"), [lower, higher]);
}

#[test]
fn walls_are_told_apart_by_what_they_stand_on() {
    for (name, ribs, flanges, webs) in [
        ("i_beam", &[][..], &[3.0; 4][..], &[5.0][..]),
        ("angle_with_rib", &[2.5], &[2.0], &[3.0]),
        ("curved_frame", &[4.0], &[2.0, 2.0, 2.5, 3.0], &[2.0; 2]),
        ("two_sided_triangles", &[2.5; 2], &[3.0; 8], &[2.0; 2]),
        ("bored_boss", &[], &[], &[4.0]),
        ("bar", &[], &[], &[]),
    ] {
        let report = read(name);
        let found = ["rib", "flange", "web"].map(|kind| sizes(&report, kind, "thickness"));
        assert_eq!(found, [ribs, flanges, webs], "{name}");
    }
}

#[test]
fn blends_of_one_radius_are_one_fillet() {
    let report = read("ball_corners");
    assert_eq!(sizes(&report, "fillet", "radius"), [3.0]);
    assert_eq!(features(&report, "fillet")[0].faces.len(), 12);
    assert_eq!(
        ["length", "width", "depth"].map(|size| sizes(&report, "pocket", size)[0]),
        [50.0, 30.0, 18.0]
    );
    assert_eq!(sizes(&read("spline_blend"), "fillet", "radius"), [3.0]);
}

#[test]
fn a_bend_is_no_fillet() {
    assert_eq!(features(&read("bent_sheet"), "fillet").len(), 0);
}

#[test]
fn a_groove_in_a_bore_leaves_one_hole() {
    let report = read("bore_groove");
    assert_eq!(
        ["inner_diameter", "outer_diameter", "depth", "width"].map(|size| sizes(&report, "groove", size)),
        [[20.0], [24.0], [2.0], [4.0]]
    );
    let [hole] = features(&report, "hole")[..] else { panic!("one hole") };
    assert_eq!(hole.parameter("diameters"), Some(&ParameterValue::Numbers(vec![20.0, 24.0])));
    assert_eq!((hole.number("depth"), hole.number("counterbore_diameter")), (Some(40.0), None));
}

#[test]
fn a_blind_hole_is_measured_from_its_mouth_to_its_flat_bottom() {
    let report = read("rounded_blind_hole");
    let hole = features(&report, "hole")[0];
    assert_eq!(hole.summary, "Ø16.00, 20.00 deep, countersink Ø18.00 × 90°");
    assert_eq!(hole.parameter("position"), Some(&ParameterValue::Vector([30.0, 30.0, 40.0])));
    assert_eq!(hole.parameter("axis"), Some(&ParameterValue::Vector([0.0, 0.0, 1.0])));
}

#[test]
fn equal_holes_that_cross_stay_whole() {
    assert_eq!(sizes(&read("equal_cross_holes"), "hole", "depth"), [20.0, 80.0]);
}

#[test]
fn patterns_may_have_gaps_and_unequal_pitches() {
    let report = read("hole_patterns");
    let summaries = ["hole_grid", "bolt_circle"]
        .map(|kind| features(&report, kind).iter().map(|f| f.summary.clone()).collect::<Vec<_>>());
    assert_eq!(
        summaries,
        [["3 × 2 holes Ø4.00, pitch 12.00, rows 16.00 apart"], ["6 holes Ø6.00 on Ø90.00"]]
    );
}

#[test]
fn only_faces_off_the_hull_and_in_no_feature_are_unexplained() {
    let walls_alone = Recognizer::new(RuleSet::load("walls").unwrap());
    assert_eq!(walls_alone.read_file(part("slot_is_no_rib")).unwrap().bodies[0].unexplained.len(), 3);
    assert_eq!(AEROSPACE.read_file("examples/frame.step").unwrap().bodies[0].unexplained, []);
}

#[test]
fn the_strict_rule_finds_only_textbook_ribs() {
    let strict = Recognizer::new(RuleSet::load("examples/strict_rib.ron").unwrap());
    let ribs = |name: &str| sizes(&strict.read_file(part(name)).unwrap(), "rib", "thickness");
    assert_eq!(ribs("standing-inch"), sizes(&read("standing-inch"), "rib", "thickness"));
    assert_eq!(ribs("standing-inch").len(), 4);
    assert_eq!(ribs("pierced_sloping_rib"), [0.0; 0]);
}
