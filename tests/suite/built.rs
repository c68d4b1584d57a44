//! What the generators say of their own parts, and learning from it.

use std::collections::BTreeSet;

use recognize::{Family, Model};
use serde_json::Value;

use crate::support::{recognize, run};

/// The labels are made without the rules, so each checks the other.
#[test]
fn generators_and_rules_mostly_agree_on_walls_pockets_and_floors() {
    let roles =
        [("rib", "side"), ("flange", "side"), ("web", "side"), ("pocket", "bottom"), ("hole", "wall")];
    let mut counts = [[0; 2]; 5];
    for index in 0..6 {
        let part = Family::Airframe.generate(900, index).unwrap();
        let (report, truth) = (recognize(&part.step), serde_json::from_str::<Value>(&part.truth).unwrap());
        for ((kind, role), [both, built]) in roles.into_iter().zip(&mut counts) {
            let found =
                report.bodies[0].features.iter().filter(|own| own.kind == kind).flat_map(|own| &own.roles);
            let found: BTreeSet<u64> = found
                .filter(|own| own.name == role)
                .flat_map(|own| &own.faces)
                .map(|id| id.number())
                .collect();
            let sure = truth["built"].as_array().unwrap().iter();
            for feature in sure.filter(|own| own["kind"] == kind && own["arguable"].is_null()) {
                for face in feature["roles"][role].as_array().or(feature["faces"].as_array()).unwrap() {
                    *built += 1;
                    *both += usize::from(found.contains(&face.as_u64().unwrap()));
                }
            }
        }
    }
    assert!(counts.iter().all(|&[both, built]| built > 0 && 10 * both >= 8 * built), "{counts:?}");
}

#[test]
fn one_command_generates_learns_and_records_its_calibration() {
    let folder = tempfile::tempdir().unwrap();
    let path = |name: &str| folder.path().join(name).display().to_string();
    let go = |line: String| {
        let (code, out, error) = run(&line.split(' ').collect::<Vec<_>>());
        assert_eq!(code, 0, "{line}: {error}");
        out
    };
    let [held, tested, model] = ["held", "tested", "model"].map(path);
    go(format!("generate crossed_machining --count 3 --seed 2 -o {held}"));
    go(format!("generate crossed_machining --count 1 --seed 2 -o {tested}"));
    go(format!(
        "train --generate crossed_machining:8 --seed 1 --calibrate {held} --leave-out {tested} --rules machining \
         --width 32 --blocks 2 --epochs 150 --rate 0.01 -o {model}"
    ));
    let calibration = ["crossed_machining-2-000001.step", "crossed_machining-2-000002.step"];
    assert_eq!(Model::load(&model).unwrap().calibrated_on(), calibration);
    let figures = go(format!(
        "evaluate {model}.cache/crossed_machining-1 --model {model} --kinds pocket,slot --format json"
    ));
    let figures: Value = serde_json::from_str(&figures).unwrap();
    assert_eq!(figures["kinds"].as_array().unwrap().len(), 2);
    assert!(figures["kind_accuracy"].as_f64().unwrap() > 90.0, "{figures}");
}

#[test]
fn a_feature_that_lists_no_faces_gets_them_from_the_rules() {
    let folder = tempfile::tempdir().unwrap();
    let part = folder.path().join("part.stpz");
    std::fs::copy("rules/parts/milled_pocket.stpz", &part).unwrap();
    let faces_at = |depth: f64| {
        let truth = format!(
            r#"{{"faces": {{}}, "features": [{{"kind": "pocket", "faces": [], "depth": {depth}}}]}}"#
        );
        std::fs::write(part.with_extension("truth.json"), truth).unwrap();
        let (_, out, _) =
            run(&["evaluate", part.to_str().unwrap(), "--rules", "machining", "--format", "json"]);
        serde_json::from_str::<Value>(&out).unwrap()["kinds"][0]["faces"].as_u64()
    };
    assert_eq!([faces_at(6.29), faces_at(7.0)], [Some(5), None]);
}
