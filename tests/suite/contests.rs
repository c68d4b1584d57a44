//! `competes`, `stake` and named evidence, on a block with one counterbored hole.

use recognize::{Recognizer, RuleSet, RuleSetBuilder};

use crate::support::{features, part};

const FUNCTIONS: &str = r#"define: {
    "wide()": "most(cylinder, f => radius(f))",
    "narrow()": "least(cylinder, f => radius(f))",
    "shoulder()": "common(across(wide()), across(narrow()))",
}"#;
/// Two wide circles join these.
const MOUTH: &str = "[wide(), across(wide())]";
/// One of those and a narrow one join these.
const STEP: &str = "[wide(), shoulder(), narrow()]";
/// Two narrow circles join these.
const EXIT: &str = "[narrow(), across(narrow())]";

fn rule(kind: &str, faces: &str, fields: &str) -> String {
    format!(r#"(kind: "{kind}", find: {{"_a": "wide()"}}, roles: {{"all": "{faces}"}}, {fields})"#)
}

fn rival(kind: &str, faces: &str, prefer: &str) -> String {
    rule(kind, faces, &format!(r#"competes: "cuts", prefer: {{{prefer}}}"#))
}

fn builder(rules: &[String]) -> RuleSetBuilder {
    RuleSet::builder()
        .text("mine.ron", &format!("(version: 1, {FUNCTIONS}, rules: [\n{}])", rules.join(",\n")))
}

fn built(rules: &[String]) -> RuleSet {
    builder(rules).build().unwrap_or_else(|error| panic!("{error}"))
}

/// The kinds that are found, in the order of the alphabet.
fn winners(rules: &[String]) -> String {
    let report = Recognizer::new(built(rules)).read_file(part("counterbore")).expect("the part is read");
    let mut kinds: Vec<&str> = report.bodies[0].features.iter().map(|found| found.kind.as_str()).collect();
    kinds.sort_unstable();
    kinds.join(" ")
}

fn mouth_against_step(mouth: &str, step: &str) -> String {
    let mut rules = [rival("mouth", MOUTH, mouth), rival("step", STEP, step)];
    let found = winners(&rules);
    rules.reverse();
    assert_eq!(winners(&rules), found, "the order of the rules must not matter");
    found
}

#[test]
fn a_match_loses_only_if_better_ones_hold_more_than_half_of_its_edges() {
    assert_eq!(mouth_against_step(r#""n": "2""#, r#""n": "1""#), "mouth");
    assert_eq!(mouth_against_step(r#""n": "1""#, r#""n": "2""#), "mouth step", "just half is held");
    let sharing_a_face = [rival("mouth", MOUTH, r#""n": "2""#), rival("exit", EXIT, r#""n": "1""#)];
    assert_eq!(winners(&sharing_a_face), "exit mouth");
}

#[test]
fn winners_add_up_and_a_loser_holds_nothing() {
    let top = rival("top", "without([wide(), across(wide())], shoulder())", r#""n": "3""#);
    let (step, mouth) = (rival("step", STEP, r#""n": "2""#), rival("mouth", MOUTH, r#""n": "1""#));
    assert_eq!(winners(&[top, step.clone(), mouth]), "step top");
    let ledge = rival("ledge", "[shoulder(), narrow()]", r#""n": "1""#);
    assert_eq!(winners(&[rival("mouth", MOUTH, r#""n": "3""#), step, ledge]), "ledge mouth");
}

#[test]
fn evidence_is_compared_in_order_by_name_and_equals_both_stay() {
    assert_eq!(mouth_against_step(r#""a": "true", "b": "1""#, r#""a": "false", "b": "9""#), "mouth");
    assert_eq!(mouth_against_step(r#""a": "1", "b": "2""#, r#""a": "1.000009", "b": "1""#), "mouth");
    assert_eq!(mouth_against_step(r#""a": "1", "b": "2""#, r#""a": "1.000011", "b": "1""#), "mouth step");
    assert_eq!(mouth_against_step(r#""a": "1.000009""#, r#""a": "1""#), "mouth step");
    assert_eq!(mouth_against_step(r#""a": "1e-13""#, r#""a": "0""#), "mouth step");
    assert_eq!(mouth_against_step(r#""a": "1", "b": "1""#, r#""b": "9""#), "mouth");
}

#[test]
fn a_match_with_no_edges_stakes_its_faces() {
    let against_mouth =
        |faces: &str| winners(&[rival("mouth", MOUTH, r#""n": "1""#), rival("other", faces, "")]);
    assert_eq!(against_mouth("wide()"), "mouth");
    assert_eq!(against_mouth("narrow()"), "mouth other");
}

#[test]
fn an_earlier_round_wins_in_its_own_contest_only() {
    let apart = rule("apart", "narrow()", "hidden: true");
    let mouth = rival("mouth", MOUTH, r#""n": "1""#);
    assert_eq!(winners(&[mouth.clone(), apart, rival("step", STEP, r#""n": "2""#)]), "mouth");
    assert_eq!(winners(&[mouth, rule("step", STEP, r#"competes: "others""#)]), "mouth step");
}

#[test]
fn a_stake_stands_for_the_feature_s_faces() {
    let staked = |kind: &str, faces: &str, stake: &str, merit: u8| {
        rule(kind, faces, &format!(r#"competes: "cuts", prefer: "{merit}", stake: "{stake}""#))
    };
    assert_eq!(winners(&[staked("mouth", MOUTH, MOUTH, 2), staked("step", STEP, EXIT, 1)]), "mouth step");
    assert_eq!(winners(&[staked("mouth", MOUTH, EXIT, 2), staked("exit", EXIT, EXIT, 1)]), "mouth");
}

#[test]
fn named_evidence_settles_claims() {
    let claim = |kind: &str, faces: &str, second: u8| {
        rule(kind, faces, &format!(r#"claims: "once", prefer: {{"a": "true", "b": "{second}"}}"#))
    };
    assert_eq!(winners(&[claim("mouth", MOUTH, 1), claim("exit", EXIT, 2)]), "exit");
    assert_eq!(winners(&[claim("mouth", MOUTH, 1), claim("exit", EXIT, 1)]), "mouth");
}

#[test]
fn explain_names_the_winner_and_the_evidence_two_kinds_down() {
    let hidden = |faces: &str, depth: &str| {
        rule(
            "cut",
            faces,
            &format!(r#"hidden: true, competes: "cuts", prefer: {{"closed": "true", "depth": "{depth}"}}"#),
        )
    };
    let rules = [
        hidden(MOUTH, "5 mm"),
        hidden(STEP, "3 mm"),
        r#"(kind: "deep", hidden: true, find: {"c": "cut"}, like: "c")"#.into(),
        r#"(kind: "pocket", find: {"d": "deep"}, like: "d")"#.into(),
        rule("step", STEP, ""),
    ];
    let report = Recognizer::new(built(&rules)).read_file(part("counterbore")).unwrap();
    let [won, lost] = ["pocket", "step"].map(|kind| features(&report, kind)[0].faces.clone());
    let own: Vec<_> = lost.iter().copied().filter(|face| !won.contains(face)).collect();
    let theirs: Vec<String> = won.iter().map(ToString::to_string).collect();
    let explain = |faces| built(&rules).explain(part("counterbore"), faces, Some("pocket")).unwrap();
    for text in [explain(&lost), explain(&own)] {
        let winner = format!("`cuts` to the rule `cut` (mine.ron:6), with the faces {}.", theirs.join(", "));
        assert_eq!(text.matches(&winner).count(), 1, "{text}");
        assert!(text.contains("differs is `depth`: 5 mm for the winner, against 3 mm."), "{text}");
    }
    assert!(!explain(&won).contains("lost"));
}

#[test]
fn misuse_is_explained() {
    let first = rival("first", MOUTH, r#""a": "1", "b": "1 mm""#);
    for (second, words) in [
        (rule("k", STEP, r#"competes: "x", claims: "y""#), "cannot have both"),
        (rule("k", STEP, r#"stake: "wide()""#), "`stake` counts only in a contest"),
        (rule("k", STEP, r#"competes: "x", stake: "1""#), "expected a list of faces"),
        (rival("k", STEP, r#""a": "wide()""#), "expected a number or truth"),
        (rival("k", STEP, r#""b": "1 mm", "a": "1""#), "weighs `b` later"),
        (rival("k", STEP, r#""b": "1 mm2""#), "`b` is a length in an earlier rule"),
    ] {
        let error = builder(&[first.clone(), second]).build().unwrap_err().to_string();
        assert!(error.contains(words), "{error}");
    }
}
