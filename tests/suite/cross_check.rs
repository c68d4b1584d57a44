//! What the network confirms, what it disputes, and where it says nothing.

use std::path::Path;

use recognize::{Feature, Model, Recognizer, RuleSet, Status};

use crate::support::{part, run};

fn found(recognizer: &Recognizer, path: impl AsRef<Path>, kind: &str) -> Vec<Feature> {
    let mut features = recognizer.read_file(&path).expect("the fixture is sound").bodies.remove(0).features;
    features.retain(|feature| feature.kind == kind);
    assert!(!features.is_empty(), "{} has no {kind}", path.as_ref().display());
    features
}

fn recognizer(rules: &str) -> Recognizer {
    Recognizer::new(RuleSet::builder().text("mine.ron", rules).build().expect("the fixture is sound"))
}

#[test]
fn both_milling_models_confirm_cuts_and_turned_shapes() {
    let cases = [
        ("spindle", "boss"),
        ("spindle", "shaft"),
        ("spindle", "groove"),
        ("milled_pocket", "pocket"),
        ("crossed_slots", "slot"),
    ];
    for pack in ["aerospace", "machining"] {
        let recognizer = Recognizer::new(RuleSet::load(pack).unwrap());
        for (name, kind) in cases {
            let features = found(&recognizer, format!("rules/parts/{name}.stpz"), kind);
            let has = |status: Status| features.iter().any(|feature| feature.check.status == status);
            assert!(has(Status::Confirmed) && !has(Status::Disputed), "{pack}: {name}: {kind}");
        }
    }
}

#[test]
fn a_pin_that_a_rule_calls_a_hole_is_disputed_with_what_the_network_sees() {
    let rules = r#"(version: 1, import: ["aerospace"], rules: [(kind: "hole", find: {"f": "cylinder"},
        where: ["is_journal(f) and f in boss and f not in hole"], roles: {"wall": "f"})])"#;
    for pin in found(&recognizer(rules), "rules/parts/spindle.stpz", "hole") {
        assert_eq!(pin.check.status, Status::Disputed);
        assert!(matches!(pin.check.model_class.as_deref(), Some("boss" | "shaft")), "{:?}", pin.check);
    }
}

#[test]
fn like_holes_in_a_row_are_not_one() {
    let rules = r#"(version: 1, import: ["holes"], model: "aerospace", expect: {"row": "'hole'"},
        rules: [(kind: "row", find: {"h": "hole"}, roles: {"wall": "faces(hole)"})])"#;
    let [row] = &found(&recognizer(rules), part("bolt_circle"), "row")[..] else { panic!("one row") };
    assert_eq!((row.check.status, row.check.model_class.as_deref()), (Status::Disputed, None));
}

#[test]
fn a_class_that_a_user_expects_comes_before_the_packs_kind() {
    let rules = r#"(version: 1, import: ["aerospace"], expect: {"hole": "'fillet'"})"#;
    for hole in found(&recognizer(rules), part("bolt_circle"), "hole") {
        assert_eq!((hole.check.status, hole.check.model_class.as_deref()), (Status::Disputed, Some("hole")));
    }
}

#[test]
fn a_model_that_lacks_a_kind_says_nothing_of_it() {
    let sheet_model = Model::load("sheet_metal").unwrap();
    assert!(sheet_model.kinds().all(|kind| kind != "boss"));
    let recognizer = Recognizer::new(RuleSet::load("machining").unwrap()).with_model(Some(sheet_model));
    for boss in found(&recognizer, "rules/parts/spindle.stpz", "boss") {
        assert_eq!(boss.check.status, Status::RuleOnly);
    }
}

#[test]
#[cfg(not(feature = "cuda"))]
fn asking_for_cuda_without_it_says_what_to_do() {
    let (code, _, error) = run(&["--device", "cuda", "examples/frame.step"]);
    assert!(code == 2 && error.contains("--features cuda"), "{error}");
}
