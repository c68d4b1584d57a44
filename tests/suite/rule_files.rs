//! The rule language, as an author meets it.

use recognize::{Recognizer, Report, RuleSet};

use crate::support::{features, part, sizes};

fn file(rule: &str) -> String {
    format!("(version: 1, constants: {{\"limit\": \"5 mm\"}}, rules: [(\n  kind: \"thing\",\n  {rule}\n)])")
}

fn run(rules: &str, name: &str) -> Report {
    let rules = RuleSet::builder().text("mine.ron", rules).build().unwrap_or_else(|error| panic!("{error}"));
    Recognizer::new(rules).read_file(part(name)).expect("the part is read")
}

fn error(rules: &str) -> String {
    RuleSet::builder().text("mine.ron", rules).build().expect_err("the rules have a mistake").to_string()
}

#[test]
fn a_mistake_is_shown_in_its_line() {
    let message = error(&file(r#"find: {"a": "plane"}, where: ["aera(a) > 1 mm2"]"#));
    let wanted = r#"mine.ron:3:34: unknown function `aera`
  |
3 |   find: {"a": "plane"}, where: ["aera(a) > 1 mm2"]
  |                                  ^^^^
help: did you mean `area`?"#;
    assert_eq!(message, wanted);
}

#[test]
fn each_mistake_says_how_to_mend_it() {
    let condition = |text: &str| file(&format!(r#"find: {{"a": "cylinder"}}, where: ["{text}"]"#));
    for (rules, cause, advice) in [
        (condition("radius(a) < 5"), "a length cannot be compared with a number", "give it a unit"),
        (condition("radius(a) < 5 deg"), "a length cannot be compared with an angle", "unit of length"),
        (condition("radius(a) < 5 mn"), "unknown unit `mn`", "did you mean"),
        (condition("radius(b) < limit"), "unknown name `b`", "did you mean `a`"),
        (condition("radius(a) < limt"), "unknown name `limt`", "`limit`"),
        (condition("radius(a) = limit"), "found `=`", "`==`"),
        (condition("0 < radius(a) < limit"), "cannot be chained", "and"),
        (condition("radius(a"), "the text ends", "brackets"),
        (condition("radius(a)"), "expected a truth, found a length", "comparison"),
        (condition("radius(a, a) > 0"), "does not take 2 arguments", "`radius(face)`"),
        (condition("radius(across(a)) > 0"), "found a list of faces", "`first`"),
        (condition("a.radius > 0"), "only a feature has fields", "`radius(…)`"),
        (condition("radius(a) < limit and radius(a) > 2 * limit"), "can never hold", "direction"),
        (condition("is_convex(a) and not is_convex(a)"), "can never hold", "direction"),
        (condition(&"(".repeat(5000)), "too deeply nested", "`let`"),
        (
            file(r#"find: {"a": "plane", "b": "plane"}"#),
            "`b` could only be found by trying all pairs",
            "b in across(a)",
        ),
        (file(r#"find: {"a": "plane"}, were: []"#), "unknown field `were`", "`where`"),
        (file(r#"find: {"a": plane}"#), "expected a string", "quotes"),
        (file(r#"find: {"a": "plane"} where: []"#), "comma", "after each field"),
        (file(r#"find: {"a": "plane"}, measure: {"top": "a"}"#), "found a face", "`roles`"),
        (
            file(r#"find: {"a": "plane"}, measure: {"size": "area(a)"}, summary: ["{sise}"]"#),
            "unknown measure",
            "`size`",
        ),
        (
            file(r#"find: {"a": "plane"}, merge: "across(a)", where: ["count(group) > 1"]"#),
            "only after merging",
            "`keep`",
        ),
        (r#"(version: 1, import: ["hole.ron"])"#.into(), "cannot find `hole.ron`", "`holes`"),
        (r#"(version: 1, define: {"f(a: face)": "f(a)"})"#.into(), "by way of itself", "`grow`"),
        ("(version: 2, novelty: 3)".into(), "format version 2", "newer"),
        (condition("chance(a, 'stock') > 0.5"), "no classes without a model", "model:"),
        (
            r#"(version: 1, import: ["machining"], expect: {"slot": "'rund'"})"#.into(),
            "unknown class `rund`",
            "`round`",
        ),
        (
            r#"(version: 1, import: ["aerospace"], expect: {"rib.sid": "'web'"})"#.into(),
            "unknown role `sid`",
            "`side`",
        ),
        (r#"(version: 1, model: "gone.safetensors")"#.into(), "cannot be read", "built-in"),
        ("(rules: [])".into(), "no `version`", "version: 1"),
    ] {
        let message = error(&rules);
        let (top, help) = message.split_once("help:").unwrap_or((&message, ""));
        assert!(
            top.starts_with("mine.ron:") && top.contains('^') && top.contains(cause) && help.contains(advice),
            "{message}"
        );
    }
}

#[test]
fn imports_come_from_beside_the_file_and_may_not_circle() {
    let folder = tempfile::tempdir().unwrap();
    let write = |name: &str, text: &str| std::fs::write(folder.path().join(name), text).unwrap();
    write("a.ron", r#"(version: 1, import: ["b.ron"], constants: {"max_wall": "1 mm"})"#);
    write("b.ron", "\u{feff}(version: 1,\r\n import: [\"aerospace\"])");
    let recognizer = Recognizer::new(RuleSet::load(folder.path().join("a.ron")).unwrap());
    let report = recognizer.read_file(part("pierced_sloping_rib")).unwrap();
    assert_eq!((features(&report, "rib").len(), features(&report, "hole").len()), (0, 1));
    write("b.ron", r#"(version: 1, import: ["a.ron"])"#);
    assert!(RuleSet::load(folder.path().join("a.ron")).unwrap_err().to_string().contains("circle"));
}

#[test]
fn settings_change_constants_and_keep_their_type() {
    let with = |name: &str, value: &str| RuleSet::builder().load("aerospace").set(name, value).build();
    let ribs = |rules: RuleSet| {
        features(&Recognizer::new(rules).read_file(part("pierced_sloping_rib")).unwrap(), "rib").len()
    };
    assert_eq!(ribs(with("max_wall", "0.16 inch").unwrap()), 1);
    assert_eq!(ribs(with("max_wall", "0.15 inch").unwrap()), 0);
    assert_eq!(ribs(with("need_root_fillets", "true").unwrap()), 0);
    assert!(with("max_wall", "8").unwrap_err().to_string().contains("give it a unit"));
}

#[test]
fn a_slot_is_found_across_air() {
    let rule = r#"find: {"a": "plane", "b": "plane"}, where: ["air_between(a, b)", "distance(a, b) <= 2 * limit"],
        roles: {"wall": "[a, b]", "floor": "common(across(a, concave), across(b, concave))"},
        measure: {"corner": "dihedral(a, first(across(a, concave)))"}"#;
    let report = run(&file(rule), "slot_is_no_rib");
    assert_eq!(sizes(&report, "thing", "corner"), [270.0]);
    assert_eq!(features(&report, "thing")[0].faces.len(), 3);
}

#[test]
fn a_face_goes_to_the_preferred_claim() {
    let rule = r#"find: {"a": "cylinder", "b": "plane"}, where: ["adjacent(a, b)"], claims: "once",
        prefer: "-area(b)", measure: {"radius": "radius(a)", "flat": "area(b)"}"#;
    let report = run(&file(rule), "counterbore");
    let flats = sizes(&report, "thing", "flat");
    assert!(
        flats.len() == 2 && flats[0] < 60.0 && flats[1] > 1000.0,
        "the shoulder is taken once: {flats:?}"
    );
}

#[test]
fn what_is_undefined_fails_every_comparison_and_is_left_out() {
    let rule = r#"find: {"a": "face"}, where: ["not (radius(a) < limit) and not (radius(a) >= limit)"], measure: {"r": "radius(a)"}"#;
    let report = run(&file(rule), "counterbore");
    assert_eq!(features(&report, "thing").len(), 7);
    assert!(features(&report, "thing").iter().all(|feature| feature.parameters.is_empty()));
}

#[test]
fn examples_hold_a_class_and_what_a_file_suits() {
    let failures = |class: &str, suits: bool| {
        let text = format!(
            r#"(version: 1, model: "aerospace", suits: "count(cone) > 0",
            suits_examples: {{"parts/drill_point.stpz": "{suits}"}},
            rules: [(kind: "tip", find: {{"f": "cone"}}, measure: {{"class": "'hole'"}},
                examples: [(part: "parts/drill_point.stpz", count: 1, sizes: {{"class": "'{class}'"}})])])"#
        );
        let trials = RuleSet::builder().text("mine.ron", &text).build().unwrap().test();
        trials.into_iter().flat_map(|trial| trial.failures).collect::<Vec<_>>()
    };
    assert_eq!(failures("hole", true), Vec::<String>::new());
    let [class, suits] = &failures("web", false)[..] else { panic!("two failures") };
    assert!(class.contains("is 'hole', expected 'web'"), "{class}");
    assert!(suits.contains("`suits` is true, expected false"), "{suits}");
}
