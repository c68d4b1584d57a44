//! A file changes a pack that it imports: `disable`, `extend`, `replace`, `redefine`, `flags`
//! and `leave_out`.

use recognize::{Recognizer, Report, RuleSet, RuleSetBuilder};

use crate::support::{features, run, sizes};

const PART: &str = "examples/wing_rib.step";

fn text(fields: &str) -> String {
    format!(r#"(version: 1, import: ["aerospace"], {fields})"#)
}

fn rules(fields: &str) -> RuleSetBuilder {
    RuleSet::builder().text("mine.ron", &text(fields))
}

fn read(fields: &str) -> Report {
    let rules = rules(fields).build().unwrap_or_else(|error| panic!("{error}"));
    Recognizer::new(rules).with_model(None).read_file(PART).expect("the part is read")
}

fn messages(fields: &str) -> String {
    rules(fields).check().iter().map(ToString::to_string).collect()
}

/// Runs the command with a rule file of these fields.
fn run_with(fields: &str, args: &[&str]) -> (i32, String, String) {
    let folder = tempfile::tempdir().expect("a folder");
    let path = folder.path().join("mine.ron");
    std::fs::write(&path, text(fields)).expect("the file is written");
    run(&[args, &["--rules", path.to_str().expect("UTF-8")]].concat())
}

#[test]
fn a_disabled_kind_is_not_reported_and_still_serves_other_rules() {
    let report = read(r#"disable: ["fillet"]"#);
    assert!(features(&report, "fillet").is_empty() && report.bodies[0].unexplained.is_empty());
    assert_eq!(sizes(&report, "rib", "fillet_radius"), [3.0; 4]);

    let own = r#"disable: ["rib"], rules: [(kind: "rib", find: {"u": "upright"}, measure: {"gauge": "u.thickness"})]"#;
    assert_eq!(sizes(&read(own), "rib", "gauge").len(), 8);
}

#[test]
fn an_extension_filters_and_measures_for_later_rules_too() {
    let report = read(
        r#"extend: [(kind: "rib", where: ["it.thickness < 2.2 mm"],
            measure: {"ratio": "it.height / it.thickness", "length": "it.thickness"},
            inspect: [(size: "length", on: "it.side")], summary: ["ratio {ratio}"])],
        rules: [(kind: "twin", find: {"r": "rib"}, measure: {"ratio": "r.ratio"})]"#,
    );
    assert_eq!([sizes(&report, "twin", "ratio"), sizes(&report, "rib", "length")], [[15.0; 2], [2.0; 2]]);
    let rib = features(&report, "rib")[0];
    assert!(rib.summary.starts_with("2.00 thick, ratio 15"), "{}", rib.summary);
    let names: Vec<&str> = rib.characteristics.iter().map(|size| size.name.as_str()).collect();
    assert_eq!(names, ["thickness", "height", "length"]);
    assert_eq!(rib.parameters.iter().filter(|parameter| parameter.name == "length").count(), 1);
}

#[test]
fn explain_gives_the_name_of_an_extension_s_condition() {
    let thick =
        features(&read(""), "rib").into_iter().find(|rib| rib.number("thickness") == Some(2.5)).cloned();
    let side = thick.unwrap().role("side")[0].number().to_string();
    let fields = r#"extend: [(kind: "rib", where: {"thin": "it.thickness < 2.2 mm"})]"#;
    let out = run_with(fields, &["rules", "explain", PART, "--faces", &side, "--kind", "rib"]).1;
    assert!(out.contains("The first to fail: thin: it.thickness = 2.5 mm"), "{out}");
}

#[test]
fn a_replaced_rule_stands_where_the_old_one_did() {
    let report = read(
        r#"replace: [(kind: "bend_skins", hidden: true, find: {"f": "cylinder"}, where: ["radius(f) == 8 mm"])]"#,
    );
    assert_eq!(sizes(&report, "fillet", "radius"), [3.0; 5]);
}

#[test]
fn a_redefined_function_changes_the_pack_and_can_call_the_old_one() {
    let report = read(
        r#"redefine: {"height_of(side: face)": "old_height_of(side) + extra()"}, private: {"extra()": "1 mm"}"#,
    );
    assert_eq!(sizes(&report, "rib", "height"), [31.0; 4]);
}

#[test]
fn a_feature_that_is_left_out_still_serves_the_rules() {
    let copy = r#"rules: [(kind: "copy", find: {"r": "rib"}, like: "r")]"#;
    let report = read(&format!(r#"{copy}, leave_out: {{"rib": "it.thickness < 2.2 mm"}}"#));
    assert_eq!(features(&report, "copy").len(), 4);
    assert_eq!(features(&report, "rib").len(), 2);
    assert!(sizes(&report, "rib", "thickness").iter().all(|&thickness| thickness >= 2.2));
}

#[test]
fn letters_and_teeth_are_one_feature_and_no_cuts() {
    // A file's own condition adds to the pack's.
    let rules = rules(r#"leave_out: {"pocket": "it.depth > 1 m"}"#).build().expect("the file loads");
    let recognizer = Recognizer::new(rules);
    let read =
        |name: &str| recognizer.read_file(format!("rules/parts/{name}.stpz")).expect("the part is read");
    let block = read("engraved_block");
    assert_eq!(
        (sizes(&block, "marking", "depth"), sizes(&block, "pocket", "depth")),
        (vec![0.29], vec![10.0])
    );
    let sprocket = read("drilled_sprocket");
    assert_eq!((sizes(&sprocket, "teeth", "count"), features(&sprocket, "slot").len()), (vec![9.0], 0));
    assert!(block.bodies[0].unexplained.is_empty() && sprocket.bodies[0].unexplained.is_empty());
}

#[test]
fn a_flag_shows_in_every_format_and_counts_for_strict() {
    let fields = r#"flags: {"rib": {"<too> \"thin\"": "it.thickness < 2.2 mm"}}"#;
    let output = |format: &str| run_with(fields, &[PART, "--no-model", "--strict", "--format", format]);
    let (code, table, _) = output("table");
    assert!(code == 3 && table.matches(r#"is flagged "<too> "thin"""#).count() == 2, "{table}");
    assert_eq!(output("json").1.matches(r#""flags":["<too> \"thin\""]"#).count(), 2);
    assert_eq!(output("csv").1.matches(r#""<too> ""thin""""#).count(), 4);
    assert_eq!(output("html").1.matches(r#"\u003ctoo> \"thin\""#).count(), 2);
    assert_eq!(run_with("", &[PART, "--no-model", "--strict"]).0, 0);
}

#[test]
fn check_says_where_a_change_does_not_take() {
    for (fields, words) in [
        (r#"rules: [(kind: "rib", find: {"u": "upright"})]"#, "under `extend` or `replace`"),
        (r#"define: {"plate_of(f: face)": "[f]"}"#, "under `redefine`"),
        (r#"constants: {"max_ledge": "2 mm"}"#, "under `set`"),
        (r#"disable: ["ribs"]"#, "did you mean `rib`?"),
        (r#"replace: [(kind: "ribs", find: {"f": "face"})]"#, "did you mean `rib`?"),
        (r#"redefine: {"plates_of(f: face)": "[f]"}"#, "did you mean `plate_of`?"),
        (r#"redefine: {"plate_of(f: faces)": "f"}"#, "it is `plate_of(f: face)`"),
        (r#"extend: [(kind: "hole", where: ["count(rib) > 0"])]"#, "`rib`, which is found only after `hole`"),
    ] {
        assert!(messages(fields).contains(words), "{fields}: {}", messages(fields));
    }
    let adds = r#"rules: [(kind: "fillet", find: {"f": "sphere"}, where: ["f not in fillet"])]"#;
    assert_eq!(messages(adds), "");
}
