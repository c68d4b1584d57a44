//! `recognize rules`, as an author uses it.

use std::path::Path;
use std::process::Command;

use recognize::{Feature, Recognizer, RuleSet};

use crate::support::{features, part, run, sizes};

fn numbers(feature: &Feature) -> String {
    feature.faces.iter().map(|id| id.number().to_string()).collect::<Vec<_>>().join(",")
}

/// The faces of each feature of a kind, as the page would copy them.
fn picks(rules: &str, path: impl AsRef<Path>, kind: &str) -> Vec<String> {
    let report = Recognizer::new(RuleSet::load(rules).expect("the rules load"))
        .read_file(path)
        .expect("the part is read");
    features(&report, kind).into_iter().map(numbers).collect()
}

#[test]
fn every_shipped_rule_is_clean_and_passes_examples_of_both_sorts() {
    let (code, out, _) = run(&["rules", "check", "--strict", "rules", "examples"]);
    assert_eq!(code, 0, "{out}");
    let examples = std::fs::read_dir("examples").unwrap().map(|file| file.unwrap().path());
    let packs = RuleSet::built_in_files().map(|(name, _)| Path::new("rules").join(name));
    for path in packs.filter(|path| !path.starts_with("rules/released")).chain(examples) {
        if path.extension().is_some_and(|extension| extension == "ron") {
            for trial in RuleSet::load(&path).unwrap().test() {
                assert!(
                    trial.failures.is_empty() && trial.matching > 0 && trial.not_matching > 0,
                    "{trial:?}"
                );
            }
            assert!(
                path.starts_with("rules")
                    || std::fs::read_to_string(&path).unwrap().lines().count() < 30
                    || path.ends_with("strict_rib.ron")
            );
        }
    }
}

#[test]
fn the_packs_are_written_out_with_their_examples_and_edits_are_kept() {
    let folder = tempfile::tempdir().unwrap();
    let (path, holes) = (folder.path().to_str().unwrap(), folder.path().join("holes.ron"));
    assert_eq!(run(&["rules", "export", "-o", path]).0, 0);
    let edited = std::fs::read_to_string(&holes)
        .unwrap()
        .replace(r#""diameter": "2 * radius(bore)""#, r#""diameter": "radius(bore)""#);
    std::fs::write(&holes, &edited).unwrap();
    let (code, out, _) = run(&["rules", "test", holes.to_str().unwrap()]);
    assert!(
        code == 1
            && out.contains("FAILED hole")
            && out.contains("wrong size: diameter")
            && out.contains("0 with no examples"),
        "{out}"
    );
    assert_eq!(run(&["rules", "export", "-o", path]).0, 2);
    assert_eq!(std::fs::read_to_string(&holes).unwrap(), edited);
}

#[test]
fn a_test_says_what_is_missing_or_extra() {
    let failures = |example: &str| {
        let rule = format!(
            r#"(version: 1, rules: [(kind: "bore", find: {{"a": "cylinder"}}, examples: [({example})])])"#
        );
        RuleSet::builder().text("mine.ron", &rule).build().unwrap().test().remove(0).failures.join("\n")
    };
    let (clevis, bore) = (r#"part: "tests/parts/clevis.step""#, &picks("holes", part("clevis"), "hole")[0]);
    assert_eq!(failures(&format!("{clevis}, faces: [[{bore}]]")), "");
    assert!(failures(&format!("{clevis}, count: 9")).contains("missing: expected 9"));
    assert!(failures(&format!("{clevis}, count: 0")).contains("extra: expected 0"));
    assert!(failures(&format!("{clevis}, not: [[{bore}]]")).contains("must not match"));
    assert!(failures(&format!("{clevis}, not: [[1]]")).contains("#1 is no face"));
    assert!(failures(r#"part: "gone.step", count: 0"#).contains("does not exist"));
}

#[test]
fn explain_goes_down_to_the_condition_that_fails() {
    let (path, rib) = ("tests/parts/drafted_rib.step", &picks("aerospace", part("drafted_rib"), "rib")[0]);
    let explain = |more: &[&str]| {
        run(&[&["rules", "explain", path, "--faces", rib, "--rules", "aerospace"], more].concat()).1
    };
    assert!(explain(&["--kind", "rib"]).contains("It matches"));
    let thin = explain(&["--kind", "rib", "--set", "max_wall=1 mm"]);
    assert!(
        thin.contains("`upright`")
            && thin.contains("FAILS  gap = ")
            && thin.contains("needs ≤ wall_limit() = 1 mm"),
        "{thin}"
    );
    let described = explain(&[]);
    assert!(
        ["a in plane", "a in rib", "solid_between(", "across(a, convex) = [#"]
            .iter()
            .all(|words| described.contains(words)),
        "{described}"
    );
}

#[test]
fn explain_names_the_rule_that_claimed_the_faces() {
    let folder = tempfile::tempdir().unwrap();
    let rules = folder.path().join("two.ron");
    let rule = |kind: &str| format!(r#"(kind: "{kind}", find: {{"a": "cylinder"}}, claims: "once")"#);
    std::fs::write(&rules, format!("(version: 1, rules: [\n{},\n{}])", rule("early"), rule("late"))).unwrap();
    let bore = &picks("holes", part("clevis"), "hole")[0];
    let (_, out, _) = run(&[
        "rules",
        "explain",
        "tests/parts/clevis.step",
        "--faces",
        bore,
        "--rules",
        rules.to_str().unwrap(),
        "--kind",
        "late",
    ]);
    assert!(
        out.contains("but the rule `early` (") && out.contains("two.ron:2) claimed the faces first"),
        "{out}"
    );
}

#[test]
fn learn_takes_in_instances_with_different_faces() {
    let pockets = ["milled_pocket", "two_sided_triangles"].map(|name| {
        picks("aerospace", part(name), "pocket")
            .iter()
            .map(|faces| format!("{}:{faces}", part(name).display()))
            .collect::<Vec<_>>()
    });
    let arguments: Vec<&str> = ["rules", "learn", "--kind", "cavity"]
        .into_iter()
        .chain(pockets.iter().flatten().map(String::as_str))
        .collect();
    let (code, text, error) = run(&arguments);
    assert_eq!(code, 0, "{error}");
    let report = Recognizer::new(RuleSet::builder().text("cavity.ron", &text).build().unwrap())
        .read_file(part("unequal_pockets"))
        .unwrap();
    assert_eq!(
        features(&report, "cavity").len(),
        picks("aerospace", part("unequal_pockets"), "pocket").len(),
        "{text}"
    );
}

#[test]
fn learn_keeps_out_what_is_named_or_says_that_it_cannot() {
    let learn = |path: &str, faces: &[String]| {
        run(&[
            "rules",
            "learn",
            "--kind",
            "mine",
            &format!("{path}:{}", faces[0]),
            "--not",
            &format!("{path}:{}", faces[1]),
        ])
    };
    let slide = "examples/parts/slide.step";
    let (code, text, _) = learn(slide, &picks("examples/dovetail.ron", slide, "dovetail"));
    let rules = RuleSet::builder().text("mine.ron", &text).build().unwrap();
    assert_eq!((code, rules.test()[0].failures.len(), rules.test()[0].not_matching), (0, 0, 1));
    assert_eq!(features(&Recognizer::new(rules).read_file(slide).unwrap(), "mine").len(), 1);
    let (code, text, error) =
        learn("tests/parts/four_corner_holes.step", &picks("holes", part("four_corner_holes"), "hole"));
    assert!(code == 2 && text.is_empty() && error.contains("no rule separates"), "{error}");
}

#[test]
fn a_rule_that_runs_away_is_named_and_costs_only_its_own_features() {
    let loops = "any(face, b => any(face, c => any(face, d => any(face, e => is_tiny(e) and area([a, b, c, d, e]) < 0))))";
    let text = format!(
        r#"(version: 1, import: ["holes"], define: {{"is_tiny(f: face)": "area(f) > 0"}}, rules: [
            (kind: "greedy", find: {{"a": "face"}}, where: ["{loops}"]),
            (kind: "later", find: {{"a": "face"}}, where: ["is_tiny(a)"])])"#
    );
    let recognizer = Recognizer::new(RuleSet::builder().text("mine.ron", &text).build().unwrap());
    let report = recognizer.read_file("examples/frame.step").unwrap();
    let warning = report.warnings.concat();
    assert!(
        warning.contains("the rule `greedy` (mine.ron:2) was stopped at its budget of 127 million"),
        "{warning}"
    );
    let body = &report.bodies[0];
    assert!(body.is_in_doubt() && body.features.iter().any(|feature| feature.kind == "hole"));
    let later = body.features.iter().filter(|feature| feature.kind == "later");
    assert_eq!(later.map(|feature| feature.faces.len()).sum::<usize>(), body.faces.len());
}

#[test]
fn a_rule_file_loads_however_it_was_saved() {
    let (folder, clean) =
        (tempfile::tempdir().unwrap(), std::fs::read_to_string("examples/dovetail.ron").unwrap());
    let windows = format!("\u{feff}{}", clean.replace('\n', "\r\n"));
    let wide = |bytes: fn(u16) -> [u8; 2]| windows.encode_utf16().flat_map(bytes).collect::<Vec<u8>>();
    let wanted = run(&["--rules", "examples/dovetail.ron", "examples/parts/slide.step"]);
    for bytes in [
        windows.clone().into_bytes(),
        wide(u16::to_le_bytes),
        wide(u16::to_be_bytes),
        clean.replace('\n', "\r").into_bytes(),
    ] {
        let path = folder.path().join("dovetail.ron");
        std::fs::write(&path, bytes).unwrap();
        assert_eq!(run(&["--rules", path.to_str().unwrap(), "examples/parts/slide.step"]), wanted);
    }
}

/// Each `ron` block is saved under the name that follows the word, and each command of a `console`
/// block must print what stands below it.
#[test]
fn the_tutorial_is_true() {
    let (folder, text) = (
        tempfile::tempdir().unwrap(),
        std::fs::read_to_string("docs/tutorial.md").unwrap().replace('\r', ""),
    );
    for file in std::fs::read_dir("examples/parts").unwrap().map(Result::unwrap) {
        std::fs::copy(file.path(), folder.path().join(file.file_name())).unwrap();
    }
    std::fs::copy("examples/wing_rib.step", folder.path().join("wing_rib.step")).unwrap();
    let session = |body: &str| -> String {
        let answer = |line: &str| {
            let output = Command::new(env!("CARGO_BIN_EXE_recognize"))
                .args(line.split(' ').skip(2))
                .current_dir(&folder)
                .output()
                .unwrap();
            format!(
                "{line}\n{}{}",
                String::from_utf8_lossy(&output.stderr),
                String::from_utf8_lossy(&output.stdout)
            )
        };
        body.lines().filter(|line| line.starts_with("$ recognize ")).map(answer).collect()
    };
    let block = |(place, piece): (usize, &str)| match piece.split_once('\n').filter(|_| place % 2 == 1) {
        Some(("console", body)) => format!("console\n{}", session(body)),
        Some((heading, body)) if let Some(name) = heading.strip_prefix("ron ") => {
            std::fs::write(folder.path().join(name), body).unwrap();
            piece.to_owned()
        }
        _ => piece.to_owned(),
    };
    let true_text = text.split("```").enumerate().map(block).collect::<Vec<_>>().join("```");
    if std::env::var_os("UPDATE_DOCS").is_some() {
        std::fs::write("docs/tutorial.md", &true_text).unwrap();
    }
    assert!(text.contains("$ recognize rules learn"));
    assert_eq!(text, true_text);
}

/// The rule that is learned from one instance, given as the faces of an expression.
fn learned_from(path: &str, faces: &str) -> Recognizer {
    let listed = run(&["rules", "eval", path, faces, "--rules", "eased"]).1;
    let faces = listed.split(|c: char| !c.is_ascii_digit()).filter(|number| !number.is_empty());
    let instance = format!("{path}:{}", faces.collect::<Vec<_>>().join(","));
    let (code, text, error) = run(&["rules", "learn", "--kind", "mine", &instance]);
    assert_eq!(code, 0, "{error}");
    Recognizer::new(RuleSet::builder().text("mine.ron", &text).build().expect("the rule loads"))
}

#[test]
fn learn_looks_through_fillets_and_chamfers_and_measures_between_faces() {
    let path = "rules/parts/eased_bosses.stpz";
    let top = "least(filter(plane, f => count(rounds(f)) == 8), f => area(f))";
    let boss = learned_from(path, &format!("with_easings([{top}, outside_corners({top})])"));
    let report = boss.read_file(path).unwrap();
    let found = ["length", "width", "height"].map(|size| sizes(&report, "mine", size));
    assert_eq!(found, [[20.0, 24.0, 30.0], [14.0, 16.0, 18.0], [10.0, 12.0, 15.0]]);

    let path = "tests/parts/ball_corners.step";
    let report = learned_from(path, "filter(face, f => not on_hull(f))").read_file(path).unwrap();
    assert_eq!(
        ["length", "width", "depth"].map(|size| sizes(&report, "mine", size)),
        [[50.0], [30.0], [18.0]]
    );
}

#[test]
fn learn_takes_an_instance_of_many_faces() {
    let path = "tests/parts/star_bosses.stpz";
    let top = "first(filter(plane, f => count(outer(f)) == 16))";
    let report = learned_from(path, &format!("[{top}, outer({top})]")).read_file(path).unwrap();
    assert_eq!(features(&report, "mine").iter().map(|boss| boss.faces.len()).collect::<Vec<_>>(), [17, 17]);
    assert_eq!(sizes(&report, "mine", "height"), [6.0, 9.0]);
}
