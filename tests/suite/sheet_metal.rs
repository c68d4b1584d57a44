//! Sheet metal, against what the generator knows of its parts.

use std::collections::BTreeSet;
use std::sync::LazyLock;

use recognize::{Family, Model, Recognizer, RuleSet, Status};
use serde_json::Value;

use crate::support::{features, part, sizes};

static CHOOSER: LazyLock<Recognizer> =
    LazyLock::new(|| Recognizer::choosing(RuleSet::builder().build_packs().expect("the packs load")));

#[test]
fn every_class_is_found_with_its_faces_and_sizes() {
    let mut seen = BTreeSet::from(["principal_plane".to_owned()]);
    for index in 0..30 {
        let generated = Family::SheetMetal.generate(900, index).unwrap();
        let (truth, report): (Value, _) = (
            serde_json::from_str(&generated.truth).unwrap(),
            CHOOSER.read_bytes("part", generated.step.into()).unwrap(),
        );
        let (body, wanted) = (&report.bodies[0], truth["features"].as_array().unwrap());
        assert!(body.rules == ["sheet_metal"] && body.unexplained.is_empty(), "part {index}");
        assert_eq!(
            body.features.iter().filter(|feature| feature.class.is_some()).count(),
            wanted.len() - 1,
            "part {index}"
        );
        for wanted in wanted {
            let is_it = |found: &&recognize::Feature| {
                found.kind == "sheet" || serde_json::to_value(&found.faces).unwrap() == wanted["faces"]
            };
            let found = features(&report, wanted["kind"].as_str().unwrap())
                .into_iter()
                .find(is_it)
                .unwrap_or_else(|| panic!("part {index}: {wanted}"));
            assert_eq!(found.class.as_deref(), wanted["class"].as_str());
            assert_ne!(found.check.status, Status::ModelOnly);
            for (name, size) in
                wanted.as_object().unwrap().iter().filter_map(|(name, size)| Some((name, size.as_f64()?)))
            {
                assert!(
                    (found.number(name).unwrap() - size).abs() < 1e-3,
                    "part {index}: {name} of {wanted}"
                );
            }
            seen.extend(found.class.clone());
        }
    }
    assert_eq!(seen, Model::load("sheet_metal").unwrap().classes().map(String::from).collect());
}

#[test]
fn the_allowance_follows_the_k_factor() {
    let rules = RuleSet::builder().load("sheet_metal").set("k_factor", "0.5").build().unwrap();
    let report = Recognizer::new(rules).read_file(part("bent_sheet")).unwrap();
    // 44.52° round R3.08 and half of 1.74.
    assert_eq!(sizes(&report, "bend", "allowance"), [3.069]);
}

#[test]
fn what_is_not_of_one_thickness_is_no_sheet() {
    let recognizer = Recognizer::new(RuleSet::load("sheet_metal").unwrap());
    for name in
        ["i_beam", "bored_boss", "milled_pocket", "angle_with_rib", "counterbore", "unequal_pockets", "shaft"]
    {
        let report = recognizer.read_file(part(name)).unwrap();
        assert!(features(&report, "sheet").is_empty() && features(&report, "bend").is_empty(), "{name}");
        assert_ne!(CHOOSER.read_file(part(name)).unwrap().bodies[0].rules, ["sheet_metal"]);
    }
}
