//! Walls whose thickness varies, walls that are too thick, and thin material that is no wall.

use recognize::{Feature, ParameterValue, Recognizer, Report, RuleSet};

use crate::support::{AEROSPACE, features, run, sizes};

fn path(name: &str) -> String {
    format!("rules/parts/{name}.stpz")
}

fn bulged(report: &Report) -> &Feature {
    let mut varying = features(report, "flange").into_iter().filter(|f| f.number("min_thickness").is_some());
    varying.next().expect("one flange varies")
}

#[test]
fn the_extremes_of_a_curved_flange_are_found_between_its_edges() {
    let report = AEROSPACE.read_file(path("bulged_flange")).unwrap();
    let flange = bulged(&report);
    assert!((flange.number("min_thickness").unwrap() - 2.88388).abs() < 1e-3, "{flange:?}");
    assert!((flange.number("max_thickness").unwrap() - 4.82642).abs() < 1e-3, "{flange:?}");
    assert!(matches!(flange.parameter("thinnest_at"), Some(ParameterValue::Vector(_))));
}

#[test]
fn a_bevelled_flange_is_thinnest_at_its_top() {
    let report = AEROSPACE.read_file(path("bevelled_flange")).unwrap();
    let Some(ParameterValue::Vector([.., level])) = bulged(&report).parameter("thinnest_at") else {
        panic!()
    };
    assert!((24.0..25.0).contains(level), "the top is at 25, not {level}");
}

#[test]
fn each_pair_of_points_has_its_own_nominal() {
    let recognizer = Recognizer::new(RuleSet::load("aerospace").unwrap()).with_probe(2.0).unwrap();
    let report = recognizer.read_file(path("bulged_flange")).unwrap();
    let probes = bulged(&report).probes.as_ref().unwrap();
    assert_eq!(probes.pairs.len(), probes.nominals.len());
    for (pair, nominal) in probes.pairs.iter().zip(&probes.nominals) {
        let [a, b] = pair.map(|place| probes.points[place].point);
        let apart = a.iter().zip(b).map(|(a, b)| (a - b) * (a - b)).sum::<f64>().sqrt();
        assert!((apart - nominal).abs() < 1e-5 && (2.883..4.827).contains(nominal));
    }
    assert!(probes.nominals.iter().any(|nominal| (nominal - probes.nominals[0]).abs() > 0.3));

    let qif = run(&[&path("bulged_flange"), "--format", "qif", "--tolerance", "iso2768-m"]).1;
    assert_eq!(qif.matches("<PointFeatureNominal ").count(), 2 * probes.pairs.len());
    assert!(probes.nominals.iter().all(|nominal| qif.contains(&format!("<TargetValue>{nominal}<"))));
    let csv = run(&[&path("bulged_flange"), "--format", "csv"]).1;
    assert_eq!(
        csv.lines().filter(|row| row.contains(",2.88") && row.contains(" to 4.82")).count(),
        1,
        "{csv}"
    );
}

#[test]
fn the_thickest_wall_grows_with_the_body_unless_it_is_set() {
    let ribs = |limit: Option<&str>| {
        let rules = limit
            .into_iter()
            .fold(RuleSet::builder().load("aerospace"), |all, limit| all.set("max_wall", limit));
        let report = Recognizer::new(rules.build().unwrap()).read_file(path("heavy_bulkhead")).unwrap();
        [sizes(&report, "rib", "thickness").len(), sizes(&report, "flange", "thickness").len()]
    };
    assert_eq!([None, Some("12 mm"), Some("16.48 mm")].map(ribs), [[4, 8], [0, 0], [4, 0]]);
}

#[test]
fn thin_material_in_no_wall_is_worth_a_second_look() {
    let (code, out, _) = run(&["--rules", "aerospace", "--no-model", "--strict", &path("sharp_wedge")]);
    assert!(code == 3 && out.contains("is flagged \"thin, but in no wall\""), "{out}");
}

#[test]
fn a_channel_with_no_rib_gets_its_walls_unasked() {
    let report = Recognizer::default().read_file(path("narrow_channel")).unwrap();
    assert_eq!(sizes(&report, "flange", "thickness"), [3.0, 3.0]);
    assert_eq!(sizes(&report, "web", "thickness"), [4.0]);
}

#[test]
fn the_readme_shows_what_its_command_prints() {
    let readme = std::fs::read_to_string("README.md").unwrap().replace('\r', "");
    let shown = readme.split("```text\n").nth(1).and_then(|rest| rest.split("```").next()).unwrap();
    let out = run(&["examples/wing_rib.step"]).1;
    assert!(shown.contains("× rib") && out.contains(shown), "{out}");
    assert!(out.lines().nth(2).unwrap().contains("× rib") && out.lines().count() <= 30, "{out}");
}
