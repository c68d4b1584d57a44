//! `like`, `omit`, and measures that are private to rules.

use recognize::{Feature, Recognizer, RuleSet, RuleSetBuilder};

use crate::support::{features, part};

/// The wide bore of a counterbored hole.
const SOURCE: &str = r#"(
    kind: "sink", hidden: true,
    find: {"a": "most(cylinder, f => radius(f))"},
    let: {"ends": "across(a)"},
    roles: {"wall": "a", "bottom": "least(ends, f => area(f))"},
    measure: {"diameter": "2 * radius(a)", "ends": "ends", "_rank": "7", "depth": "extent(a, axis(a))", "blind": "true"},
    inspect: [(size: "diameter", on: "a"), (size: "depth", on: "ends")],
    summary: ["{depth} deep", "rank {_rank}", "blind{blind}"],
)"#;

fn builder(fields: &str, more_rules: &str, changes: &str) -> RuleSetBuilder {
    let rule = format!(r#"(kind: "seat", find: {{"s": "sink"}}, like: "s", {fields})"#);
    RuleSet::builder()
        .text("mine.ron", &format!("(version: 1, rules: [{SOURCE}, {rule}, {more_rules}], {changes})"))
}

fn found(rules: RuleSetBuilder, kind: &str) -> Feature {
    let rules = rules.build().unwrap_or_else(|error| panic!("{error}"));
    let report = Recognizer::new(rules).read_file(part("counterbore")).expect("the part is read");
    features(&report, kind)[0].clone()
}

fn seat(fields: &str) -> Feature {
    found(builder(fields, "", ""), "seat")
}

fn measures(feature: &Feature) -> Vec<&str> {
    feature.parameters.iter().map(|parameter| parameter.name.as_str()).collect()
}

/// Each inspected size with the number of its faces.
fn inspections(feature: &Feature) -> Vec<(&str, usize)> {
    feature.characteristics.iter().map(|size| (size.name.as_str(), size.faces.len())).collect()
}

#[test]
fn all_that_can_be_reported_is_taken_over() {
    let seat = seat("");
    assert_eq!([seat.faces.len(), seat.role("wall").len(), seat.role("bottom").len()], [2, 1, 1]);
    assert_eq!(measures(&seat), ["diameter", "depth", "blind"]);
    assert_eq!(inspections(&seat), [("diameter", 1), ("depth", 2)]);
    assert_eq!(seat.summary, "5.66 deep, rank 7, blind");
    assert!(builder("", "", "").check().is_empty());
}

#[test]
fn own_entries_add_or_replace_in_place() {
    let seat = seat(
        r#"roles: {"bottom": "s.ends"}, measure: {"radius": "s.diameter / 2", "blind": "false", "_face": "s.wall"},
        inspect: [(size: "radius", on: "s.wall"), (size: "depth", on: "s.wall")]"#,
    );
    assert_eq!(seat.faces.len(), 3);
    assert_eq!(measures(&seat), ["diameter", "depth", "blind", "radius"]);
    assert_eq!(inspections(&seat), [("diameter", 1), ("depth", 1), ("radius", 1)]);
    assert_eq!(seat.summary, "5.66 deep, rank 7");
}

#[test]
fn what_is_omitted_takes_its_faces_inspection_and_phrase_along() {
    let seat = seat(r#"omit: ["bottom", "depth"]"#);
    assert_eq!(seat.faces.len(), 1);
    assert_eq!(measures(&seat), ["diameter", "blind"]);
    assert_eq!(inspections(&seat), [("diameter", 1)]);
    assert_eq!(seat.summary, "rank 7, blind");
}

#[test]
fn taken_measures_serve_phrases_examples_changes_and_later_rules() {
    let rules = builder(
        r#"summary: ["down {depth}"], examples: [(part: "parts/counterbore.stpz", count: 1, sizes: {"depth": "1 mm"})]"#,
        r#"(kind: "last", find: {"s": "seat"}, where: ["s.depth > 5 mm"], like: "s")"#,
        r#"extend: [(kind: "seat", measure: {"twice": "2 * it.depth"})], flags: {"seat": {"deep": "it.depth > 5 mm"}},
        limits: {"seat.depth": "0.1 mm"}"#,
    );
    let seat = found(rules.clone(), "seat");
    assert_eq!(measures(&seat), ["diameter", "depth", "blind", "twice"]);
    assert_eq!(seat.flags, ["deep"]);
    assert_eq!(inspections(&seat), [("diameter", 1), ("depth", 2)]);
    let last = found(rules.clone(), "last");
    assert_eq!([&seat.summary, &last.summary], ["down 5.66"; 2]);
    assert_eq!(inspections(&last), inspections(&seat));
    let failures = rules.build().unwrap().test().remove(1).failures;
    assert!(failures[0].contains("wrong size: depth"), "{failures:?}");
}

#[test]
fn each_feature_takes_after_the_rule_that_made_its_source() {
    let other = r#"(kind: "sink", hidden: true, find: {"a": "least(cylinder, f => radius(f))"},
            measure: {"diameter": "2 * radius(a)"}, summary: ["bare"]),
        (kind: "last", find: {"s": "sink"}, where: ["s.diameter < 8 mm"], like: "s")"#;
    let last = found(builder("", other, ""), "last");
    assert_eq!((last.faces.len(), measures(&last), last.summary.as_str()), (1, vec!["diameter"], "bare"));
    assert!(last.characteristics.is_empty());
}

#[test]
fn misuse_is_explained_once() {
    for (fields, words) in [
        (r#"find: {"s": "sink"}, like: "t", summary: ["{depth}"]"#, "unknown variable `t`"),
        (r#"find: {"s": "plane"}, like: "s""#, "`s` is a face, and no feature"),
        (r#"find: {"s": "sink"}, like: "s", merge: "sink""#, "no one feature"),
        (r#"find: {"s": "sink"}, omit: ["depth"]"#, "it goes with `like`"),
        (r#"find: {"s": "sink"}, like: "s", omit: ["dept"]"#, "did you mean `depth`?"),
        (r#"find: {"s": "sink"}, like: "s", summary: ["{_rank}"]"#, "unknown measure `_rank`"),
        (
            r#"find: {"s": "sink"}, measure: {"_d": "s.depth"}, inspect: [(size: "_d")]"#,
            "private to the rules",
        ),
    ] {
        let error = builder("", &format!(r#"(kind: "k", {fields})"#), "").build().unwrap_err();
        assert!(error.diagnostics().len() == 1 && error.to_string().contains(words), "{error}");
    }
}
