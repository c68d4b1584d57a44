//! A body's stock and setups, and the walls and cuts that are read from them.

use std::io::Read;

use glam::{DAffine3, DQuat, DVec3};
use proptest::prelude::*;
use recognize::{Report, StockShape};

use crate::support::rewrite::Entities;
use crate::support::{features, recognize, seeded, sizes};

fn unpacked(path: &str) -> String {
    let mut text = String::new();
    let file = std::fs::File::open(path).expect("the part exists");
    flate2::read::GzDecoder::new(file).read_to_string(&mut text).expect("the part unpacks");
    text
}

fn example(name: &str) -> String {
    unpacked(&format!("rules/parts/{name}.stpz"))
}

fn directions(report: &Report) -> Vec<DVec3> {
    report.bodies[0].setups.iter().map(|setup| setup.direction.into()).collect()
}

fn stock(report: &Report) -> (StockShape, [f64; 3]) {
    let stock = report.bodies[0].stock.expect("a solid has stock");
    (stock.shape, stock.size.map(|length| (length * 1e3).round() / 1e3))
}

#[test]
fn a_frame_that_is_pocketed_from_both_sides_has_two_setups_and_no_cut_in_its_outline() {
    let report = recognize(&example("two_sided_frame"));
    assert_eq!(directions(&report), [DVec3::Z, DVec3::NEG_Z]);
    assert_eq!(stock(&report), (StockShape::Block, [90.0, 51.0, 44.0]));
    assert_eq!(sizes(&report, "web", "thickness"), [3.0, 3.0]);
    assert_eq!(sizes(&report, "rib", "height"), [19.0, 22.0]);
    assert_eq!(sizes(&report, "flange", "height"), [[19.0; 4], [22.0; 4]].concat());
    for pocket in features(&report, "pocket") {
        assert_eq!(pocket.setup, Some(if pocket.number("depth") == Some(22.0) { 0 } else { 1 }));
    }
    assert_eq!(sizes(&report, "pocket", "depth"), [19.0, 19.0, 22.0, 22.0]);
    assert!(features(&report, "slot").is_empty() && features(&report, "step").is_empty());
}

#[test]
fn a_short_beam_is_cut_from_its_sides_though_a_tool_could_see_along_it() {
    let report = recognize(&example("short_beam"));
    assert_eq!(directions(&report).iter().map(|way| way.z.abs()).collect::<Vec<_>>(), [1.0, 1.0]);
    assert_eq!(sizes(&report, "flange", "height"), [14.0; 4]);
}

#[test]
fn setups_go_by_area_and_one_that_only_drills_is_last() {
    let report = recognize(&example("three_sided_block"));
    assert_eq!(directions(&report), [DVec3::Z, DVec3::NEG_Y, DVec3::X]);
    let setups = &report.bodies[0].setups;
    for (kind, depth, setup) in [("pocket", 12.0, 0), ("pocket", 6.0, 1), ("hole", 15.0, 2)] {
        let cut = features(&report, kind).into_iter().find(|cut| cut.number("depth") == Some(depth)).unwrap();
        assert_eq!(cut.setup, Some(setup));
        assert!(cut.faces.iter().all(|face| setups[setup].faces.contains(face)), "{cut:?}");
    }
}

#[test]
fn the_other_hand_of_a_part_has_mirrored_setups_and_the_same_sizes() {
    let plain = recognize(&example("three_sided_block"));
    let mirrored = recognize(&unpacked("tests/parts/three_sided_block_mirrored.stpz"));
    assert_eq!(directions(&mirrored), [DVec3::Z, DVec3::NEG_Y, DVec3::NEG_X]);
    for size in ["length", "width", "depth"] {
        assert_eq!(sizes(&mirrored, "pocket", size), sizes(&plain, "pocket", size));
    }
}

#[test]
fn a_spindle_is_turned_from_a_bar() {
    let report = recognize(&example("spindle"));
    let (shape, [_, width, height]) = stock(&report);
    assert_eq!((shape, width, height), (StockShape::Bar, 36.0, 36.0));
    let first = &report.bodies[0].setups[0];
    assert!(first.turned && first.direction[2].abs() == 1.0);
    assert_eq!(features(&report, "shaft")[0].setup, Some(0));
}

#[test]
fn the_bays_inside_a_barrel_are_floors_though_no_tool_sees_them_from_outside() {
    let report = recognize(&example("ribbed_barrel"));
    assert_eq!(sizes(&report, "web", "thickness"), [2.0; 8]);
    assert!(sizes(&report, "rib", "height").iter().all(|height| (height - 10.0).abs() < 0.02));
    assert_eq!(features(&report, "rib").len(), 12);
}

#[test]
fn a_contour_is_inspected_as_a_surface_profile() {
    let report = recognize(&example("bulged_flange"));
    let names: Vec<&str> =
        features(&report, "contour")[0].characteristics.iter().map(|each| each.name.as_str()).collect();
    assert_eq!(names, ["surface_profile"]);
}

proptest! {
    #![proptest_config(seeded(24))]

    #[test]
    fn setups_turn_with_the_part_and_its_stock_stays(
        name in prop::sample::select(vec!["two_sided_frame", "three_sided_block", "short_beam", "banjo"]),
        turn in prop::array::uniform3(-3.0..3.0),
    ) {
        let mut entities = Entities::parse(&example(name));
        let before = recognize(&entities.text());
        let turn = DQuat::from_scaled_axis(turn.into());
        entities.transform(DAffine3::from_quat(turn));
        let after = recognize(&entities.text());
        prop_assert_eq!(stock(&after), stock(&before));
        prop_assert_eq!(directions(&after).len(), directions(&before).len());
        for (old, new) in directions(&before).into_iter().zip(directions(&after)) {
            // A plate with only a profile and holes can be cut from either side.
            let slack = if name == "banjo" { (turn * old).cross(new) } else { turn * old - new };
            prop_assert!(slack.length() < 1e-4, "{old} became {new}");
        }
    }
}
