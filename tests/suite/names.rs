//! A user's names never clash with those of the packs, and change the packs only where they say so.

use recognize::{Recognizer, Report, RuleSet};

use crate::support::{features, sizes};

fn read(fields: &str, part: &str) -> Report {
    let text = format!(r#"(version: 1, import: ["aerospace"], {fields})"#);
    let rules = RuleSet::builder().text("mine.ron", &text).build().unwrap_or_else(|error| panic!("{error}"));
    Recognizer::new(rules)
        .with_model(None)
        .read_file(format!("rules/parts/{part}.stpz"))
        .expect("the part is read")
}

#[test]
fn own_names_win_in_their_file_and_leave_the_pack_alone() {
    let report = read(
        r#"constants: {"max_ledge": "0.01 mm", "stepped_side": "2"},
        define: {"breadth(f: face)": "max_ledge * stepped_side", "span(f: face)": "breadth(f)"},
        rules: [(kind: "back_to_back", find: {"r": "rib"}, measure: {"size": "span(first(r.side))"})]"#,
        "cutter_mismatch",
    );
    assert_eq!(sizes(&report, "back_to_back", "size"), [0.02; 2]);
    assert_eq!(sizes(&report, "pocket", "depth"), [27.69; 2]);
}

#[test]
fn set_changes_any_constant_and_a_released_one_is_changed_by_its_name_too() {
    assert_eq!(
        features(&read(r#"set: {"max_ledge": "0.01 mm"}"#, "cutter_mismatch"), "pocket")[0].number("depth"),
        Some(13.69)
    );
    for field in ["set", "constants"] {
        let report = read(&format!(r#"{field}: {{"max_wall": "2 mm"}}"#), "capped_ribs");
        assert_eq!(sizes(&report, "rib", "thickness"), [1.86], "{field}");
    }
}

#[test]
fn a_private_function_is_not_seen_from_another_file() {
    let text = r#"(version: 1, import: ["aerospace"], rules: [(kind: "k", find: {"f": "face"}, where: ["is_ledge(f)"])])"#;
    let error = RuleSet::builder().text("mine.ron", text).build().unwrap_err().to_string();
    assert!(error.contains("`is_ledge`"), "{error}");
}

#[test]
fn let_names_a_value_and_choose_takes_the_first_that_holds() {
    let report = read(
        r#"rules: [(kind: "k", find: {"r": "rib"}, let: {"let": "1 mm", "choose": "2 mm"}, measure: {
            "size": "let t = r.thickness; choose { t < 1.9 mm: let, t < 3 mm: choose, else: 3 mm }",
            "near": "sum(map(r.side, a => let wider = filter(r.side, b => area(b) > area(a));
                count(filter(r.side, c => c in wider))))",
        })]"#,
        "cutter_mismatch",
    );
    assert_eq!(sizes(&report, "k", "size"), [1.0, 2.0]);
    assert_eq!(sizes(&report, "k", "near"), [1.0, 1.0]);
}

#[test]
fn a_copy_of_a_pack_from_the_first_release_still_loads_beside_the_built_in_ones() {
    let fillets = |files: &[&str]| {
        let rules = files.iter().fold(RuleSet::builder(), |rules, file| rules.load(file)).build();
        let report = Recognizer::new(rules.unwrap()).read_file("rules/parts/pad_ups.stpz").unwrap();
        features(&report, "fillet").len()
    };
    let copy = "tests/released/fillets.ron";
    // Today's pack also finds the fillet that the pad cuts off.
    assert_eq!([fillets(&[copy]), fillets(&[copy, "aerospace"]), fillets(&["aerospace", copy])], [9, 10, 10]);
}
