//! A file's own datums, dimensions and tolerances, from its entities to each format.

use std::io::Read;

use recognize::{Body, Characteristic, EntityId, LimitSource, Report};
use serde_json::{Value, json};

use crate::support::{recognize, run, text_of};

const PART: &str = "tests/parts/toleranced_block.step";

fn changed(from: &str, to: &str) -> Report {
    let text = text_of("toleranced_block");
    assert!(text.contains(from), "{from}");
    recognize(&text.replace(from, to))
}

fn all(body: &Body) -> impl Iterator<Item = &Characteristic> {
    body.features.iter().flat_map(|feature| &feature.characteristics).chain(&body.characteristics)
}

fn of_item(report: &Report, id: u64) -> Vec<&Characteristic> {
    all(&report.bodies[0]).filter(|size| size.pmi == Some(EntityId::new(id))).collect()
}

fn body_with(options: &[&str]) -> Value {
    let out = run(&[&[PART, "--format", "json"], options].concat()).1;
    serde_json::from_str::<Value>(&out).expect("JSON")["bodies"][0].take()
}

#[test]
fn a_dimension_gives_its_limits_to_one_characteristic() {
    let report = recognize(&text_of("toleranced_block"));
    assert_eq!(report.warnings, [""; 0]);
    // A fit, swapped bounds, and a slot's length over its round ends.
    for (id, name, nominal, limits) in [
        (500, "diameter", 10.0, [10.0, 10.015]),
        (510, "length", 60.0, [59.9, 60.2]),
        (520, "distance", 22.0, [22.0, 22.3]),
    ] {
        let [size] = of_item(&report, id)[..] else { panic!("#{id} is not there once") };
        assert_eq!(
            (&size.name[..], size.nominal, [size.lower, size.upper]),
            (name, nominal, limits.map(Some))
        );
        assert_eq!(size.limits_from, Some(LimitSource::File));
    }
}

#[test]
fn fits_follow_iso_286() {
    for (fit, limits) in [
        ("'G6','hole',''", [10.005, 10.014]),
        ("'k','shaft','6'", [10.001, 10.01]),
        ("'P7','hole',''", [9.976, 9.991]),
    ] {
        let report = changed("'H7','hole',''", fit);
        let size = of_item(&report, 500)[0];
        assert_eq!([size.lower, size.upper], limits.map(Some), "{fit}");
    }
    assert!(changed("'H7'", "'Q7'").warnings[0].contains("the fit Q7 is not known"));
}

#[test]
fn general_tolerances_fill_the_gaps_but_spare_a_reference_dimension() {
    let body = body_with(&["--tolerance", "iso2768-m"]);
    let source = |name: &str| {
        body["characteristics"].as_array().unwrap().iter().find(|size| size["name"] == name).unwrap()["limits_from"].clone()
    };
    assert_eq!(["length", "width", "height"].map(source), [json!("file"), json!("general"), Value::Null]);
    let without = body_with(&["--no-pmi"]).to_string();
    assert!(!without.contains("\"pmi\"") && !without.contains("\"upper\""));
}

#[test]
fn form_takes_more_points_than_size_and_all_over_takes_every_face() {
    let body = body_with(&["--probe-diameter", "2"]);
    assert_eq!(body["datums"][0]["probes"]["points"].as_array().unwrap().len(), 20);
    let plain = body_with(&["--probe-diameter", "2", "--no-pmi", "--datums", "A=183"]);
    assert_eq!(plain["datums"][0]["probes"]["points"].as_array().unwrap().len(), 4);
    assert_eq!(of_item(&recognize(&text_of("toleranced_block")), 620)[0].faces.len(), 11);
}

#[test]
fn bad_pmi_costs_only_its_item() {
    let report = changed("FLATNESS_TOLERANCE('','',#611", "FLATNESS_TOLERANCE('','',#999");
    assert!(matches!(&report.warnings[..], [only] if only.contains("#610") && only.contains("#999")));
    assert_eq!(report.bodies[0].pmi.as_ref().unwrap().tolerances.len(), 2);
    let wrong = changed("LENGTH_MEASURE(60.)", "LENGTH_MEASURE(61.)");
    assert!(wrong.warnings[0].contains("says 61 mm, but its faces give 60 mm"), "{:?}", wrong.warnings);
}

#[test]
fn named_datums_give_a_hole_its_position() {
    let body = body_with(&["--no-pmi", "--datums", "A=183,B=17,C=159"]);
    let sizes = &body["features"][0]["characteristics"];
    assert_eq!([&sizes[1]["nominal"], &sizes[2]["nominal"]], [15.0, 28.0]);
    assert_eq!(body["datum_frame"]["origin"], json!([0.0, 40.0, 0.0]));
    let (code, _, error) = run(&[PART, "--datums", "A=5"]);
    assert!(code != 0 && error.contains("no face #5"), "{error}");
}

#[test]
fn qif_has_the_frames_and_no_type_of_our_own() {
    let document = run(&[PART, "--format", "qif"]).1;
    assert_eq!(document.matches("<DatumDefinition ").count(), 3);
    for wanted in [
        "<PrecedenceEnum>TERTIARY",
        "<MaterialCondition>MAXIMUM",
        "<DiametricalZone/>",
        "ALL_OVER",
        "REFERENCE_OR_AUXILIARY",
        "<MeasurementDirectiveEnum>MAXIMUM",
        "<BottomEnum>THROUGH",
    ] {
        assert!(document.contains(wanted), "{wanted}");
    }
    assert!(!document.contains("UserDefined") && !document.contains("by hand"));
    let drilled = run(&["tests/parts/drill_point.step", "--format", "qif"]).1;
    assert!(drilled.contains("<BottomEnum>BLIND") && drilled.contains("<IntersectionFeature>"));
}

#[test]
fn the_workbook_has_numbers_as_numbers_and_text_as_text() {
    let folder = tempfile::tempdir().unwrap();
    let [part, plan] = ["part.step", "plan.xlsx"].map(|name| folder.path().join(name).display().to_string());
    std::fs::write(&part, text_of("toleranced_block").replace("toleranced block", "=1+1")).unwrap();
    assert_eq!(run(&[&part, "-o", &plan]).0, 0);
    let mut archive = zip::ZipArchive::new(std::fs::File::open(plan).unwrap()).unwrap();
    let [sheet, texts] = ["xl/worksheets/sheet1.xml", "xl/sharedStrings.xml"].map(|name| {
        let mut text = String::new();
        archive.by_name(name).unwrap().read_to_string(&mut text).unwrap();
        text
    });
    assert!(
        sheet.contains("<v>10.015</v>") && sheet.contains("<conditionalFormatting") && !sheet.contains("<f>")
    );
    for wanted in ["=1+1", "TB-100", "Ø10.00 H7 (+0.015/0)", "60.00 +0.2/-0.1", "(20.00)", "[⏥ | 0.05]"] {
        assert!(texts.contains(&format!("<t>{wanted}</t>")), "{wanted}: {texts}");
    }
}
