//! Released names load when they are named, and only then.

use std::sync::LazyLock;

use crate::rules::text::built_in::{BuiltIn, FILES};
use crate::rules::text::released::is_released_file;
use crate::rules::{RuleSet, RuleSetBuilder};

const PART: &str = "tests/parts/counterbore.step";

/// `area` is also built in, and `stack_of` is also a function of `holes`.
const RETIRED: &str = r#"(
    version: 1,
    import: ["../holes.ron"],
    constants: {"retired_size": "3 mm"},
    define: {
        "retired_span(f: face)": "2 * retired_size",
        "area(f: face, times: number)": "times",
        "stack_of(n: number)": "n",
    },
    rules: [(kind: "retired_bore", hidden: true, find: {"h": "hole"})],
)"#;

/// The built-in files, with one more in `released/` whose names no release will take back.
pub(crate) static PACKS: LazyLock<Vec<BuiltIn<str>>> = LazyLock::new(|| {
    let real = FILES.iter().map(|file| BuiltIn { path: file.path, contents: file.contents });
    let mut files: Vec<_> = real.chain([BuiltIn { path: "released/retired", contents: RETIRED }]).collect();
    files.sort_by_key(|file| file.path);
    files
});

fn mine(fields: &str) -> RuleSetBuilder {
    RuleSet::builder().text("mine.ron", &format!(r#"(version: 1, import: ["holes"], {fields})"#))
}

fn built(rules: RuleSetBuilder) -> RuleSet {
    rules.build().unwrap_or_else(|error| panic!("{error}"))
}

fn is_loaded(rules: &RuleSet) -> bool {
    rules.globals.kinds.find("retired_bore").is_some()
}

fn value(rules: &RuleSet, expression: &str) -> String {
    rules.evaluate(PART, &[], expression).unwrap_or_else(|error| error.to_string()).trim().into()
}

#[test]
fn each_released_name_loads_and_no_pack_imports_one() {
    let stem = |file: &BuiltIn<str>| file.path.trim_start_matches("released/");
    let mut names: Vec<&str> = FILES.iter().map(stem).filter(|name| is_released_file(name)).collect();
    names.sort_unstable();
    names.dedup();
    assert_eq!(names.len(), 56);
    for file in FILES.iter().filter(|file| !file.is_released()) {
        assert!(file.reach(|_| false).iter().all(|import| !import.is_released()), "{}", file.path);
    }
}

#[test]
fn a_name_in_any_field_loads_its_file_with_no_warning() {
    for fields in [
        r#"define: {"f(a: face)": "retired_span(a)"}"#,
        r#"define: {"f(b: retired_bore)": "count(b)"}"#,
        r#"constants: {"mine": "retired_size"}"#,
        r#"rules: [(kind: "k", find: {"b": "retired_bore"})]"#,
        r#"rules: [(kind: "k", find: {"f": "face"}, let: {"retired_size": "2 * retired_size"})]"#,
        r#"flags: {"hole": {"wide": "it.diameter > retired_size"}}"#,
        r#"disable: ["retired_bore"]"#,
    ] {
        let rules = built(mine(fields));
        assert!(is_loaded(&rules) && rules.warnings().is_empty(), "{fields}");
    }
}

#[test]
fn variables_roles_and_own_names_load_nothing() {
    for fields in [
        r#"rules: [(kind: "k", find: {"retired_bore": "face"}, roles: {"retired_size": "retired_bore"}),
            (kind: "l", find: {"k": "k"}, where: ["any(k.retired_size, retired_bore => area(retired_bore) > 0)"])]"#,
        r#"define: {"f(retired_size: length)": "let retired_bore = retired_size; retired_bore"}"#,
        r#"private: {"retired_span()": "retired_size", "f()": "retired_span()"}, constants: {"retired_size": "1"}"#,
    ] {
        assert!(!is_loaded(&built(mine(fields))), "{fields}");
    }
}

#[test]
fn a_file_that_would_report_more_is_not_loaded_nor_offered() {
    let text = r#"(version: 1, import: ["fillets"], define: {"f(a: face)": "retired_span(a)"})"#;
    let error = RuleSet::builder().text("mine.ron", text).build().unwrap_err().to_string();
    assert!(error.contains("unknown function `retired_span`") && !error.contains("add `import"), "{error}");
    let slips = r#"define: {"f(a: face)": "retired_span(a)", "g(a: face)": "retired_spam(a)", "h()": "retired_sise"},
        disable: ["retired_bor"], set: {"retired_sice": "1"}"#;
    let error = mine(slips).build().unwrap_err();
    assert!(error.diagnostics().len() == 4 && !error.to_string().contains("mean `retired"), "{error}");
}

#[test]
fn a_change_to_a_released_name_works_and_is_warned_of() {
    for (rules, name, span) in [
        (mine(r#"set: {"retired_size": "4 mm"}"#), "constant `retired_size`", "8 mm"),
        (mine("").set("retired_size", "5 mm"), "constant `retired_size`", "10 mm"),
        (
            mine(r#"redefine: {"retired_span(f: face)": "-old_retired_span(f)"}"#),
            "function `retired_span`",
            "-6 mm",
        ),
        (mine(r#"extend: [(kind: "retired_bore", measure: {"n": "1"})]"#), "kind `retired_bore`", "6 mm"),
        (mine(r#"replace: [(kind: "retired_bore", find: {"f": "cone"})]"#), "kind `retired_bore`", "6 mm"),
    ] {
        let warning = format!("no pack uses the {name} any more");
        assert!(
            rules
                .clone()
                .check()
                .iter()
                .any(|found| !found.is_error() && found.to_string().contains(&warning))
        );
        let rules = built(rules);
        assert!(matches!(rules.warnings(), [only] if only.to_string().contains(&warning)), "{name}");
        assert_eq!(value(&rules, "retired_span(first(face))"), span);
    }
    let packs = RuleSet::builder().set("retired_size", "1 mm").build_packs().unwrap();
    assert!(packs.iter().all(|pack| pack.warnings().len() == 1));
}

#[test]
fn a_question_loads_what_it_names() {
    let rules = built(mine(""));
    assert_eq!(value(&rules, "count(retired_bore) * retired_size"), "3 mm");
    let face = value(&rules, "first(cylinder)").trim_start_matches('#').parse().unwrap();
    let story = rules.explain(PART, &[crate::EntityId::new(face)], Some("retired_bore")).unwrap();
    assert!(story.contains("It matches"), "{story}");
}

#[test]
fn a_superseded_function_serves_the_files_that_need_it_and_never_the_packs() {
    for call in ["area(first(face), 7)", "stack_of(7)"] {
        assert_eq!(value(&built(mine("")), call), "7");
        let rules = built(mine(&format!(r#"define: {{"f()": "{call}"}}"#)).load("aerospace"));
        assert_eq!(value(&rules, "f() * count(hole)"), "7");
    }
    assert!(!is_loaded(&built(mine(r#"define: {"f(a: face)": "area(stack_of(a))"}"#))));
}
