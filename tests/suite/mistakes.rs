//! What `rules check` says of typical mistakes. `UPDATE_DOCS=1` writes the snapshots anew.

use std::fmt::Write;

use recognize::RuleSet;

const SNAPSHOT: &str = "tests/snapshots/mistakes.txt";

const GOOD: &str = r#"(
    version: 1,
    constants: {"limit": "10 mm"},
    rules: [(
        kind: "slot",
        find: {"a": "plane", "b": "plane"},
        let: {"floor": "common(across(a, concave), across(b, concave))"},
        where: ["air_between(a, b)", "distance(a, b) <= limit", "count(floor) == 1"],
        roles: {"wall": "[a, b]", "bottom": "floor"},
        measure: {"width": "distance(a, b)"},
        summary: ["{width} wide"],
    )],
)"#;

/// Each with what it replaces in the good file.
const MISTAKES: &[(&str, &str, &str)] = &[
    ("a lost comma", r#""plane"},"#, r#""plane"}"#),
    ("a lost quote", r#""air_between(a, b)","#, r#""air_between(a, b),"#),
    ("a lost bracket", r#"== 1"],"#, r#"== 1","#),
    ("a file cut short", "    )],\n)", "    )],"),
    ("curly quotes", r#""slot""#, "“slot”"),
    ("an equals sign for a colon", "kind:", "kind ="),
    ("a comment of another language", "    rules:", "    # slots\n    rules:"),
    ("a size with no quotes", r#""10 mm""#, "10 mm"),
    ("a name with no quotes", r#""b": "plane""#, r#""b": plane"#),
    (
        "one condition with no list",
        r#"["air_between(a, b)", "distance(a, b) <= limit", "count(floor) == 1"]"#,
        r#""air_between(a, b) and area(floor) < limit * limit""#,
    ),
    ("a list outside its quotes", r#""[a, b]""#, r#"["a", "b"]"#),
    ("no version", "version: 1,", ""),
    ("a misspelt field", "measure:", "measures:"),
    ("a misspelt function", "air_between", "air_betwen"),
    ("a misspelt constant", "<= limit", "<= limt"),
    ("a misspelt unit", "10 mm", "10 mn"),
    ("a misspelt measure", "{width}", "{widht}"),
    ("a plural", r#""a": "plane""#, r#""a": "planes""#),
    ("an unbound variable", "count(floor) == 1", "adjacent(a, c)"),
    ("a length with no unit", "count(floor) == 1", "distance(a, b) > 2"),
    ("a length against an angle", "count(floor) == 1", "dihedral(a, first(floor)) > 90 mm"),
    ("an assignment for a comparison", "== 1", "= 1"),
    ("operators of another language", "== 1", "== 1 && a != b"),
    ("a chained comparison", "distance(a, b) <= limit", "1 mm <= distance(a, b) <= limit"),
    ("a list for a truth", "count(floor) == 1", "floor"),
    ("a list for a face", "count(floor) == 1", "dihedral(a, floor) == 270 deg"),
    ("a face for a direction", "count(floor) == 1", "parallel(a, b)"),
    ("a list called as a test", "count(floor) == 1", "plane(a)"),
    ("a face's field", "count(floor) == 1", "a.area > 1 mm2"),
    ("too few arguments", r#""width": "distance(a, b)""#, r#""width": "distance(a)""#),
    ("a kind that is not imported", "count(floor) == 1", "a not in hole"),
    ("a misspelt import", "version: 1,", r#"version: 1, import: ["hole"],"#),
    ("a misspelt class", "version: 1,", r#"version: 1, model: "machining", expect: {"slot": "'rund'"},"#),
    ("variables that nothing ties", r#""air_between(a, b)", "#, ""),
    ("limits that cross", "count(floor) == 1", "distance(b, a) > 2 * limit"),
    ("a surface that contradicts `find`", "count(floor) == 1", "b in cylinder"),
    ("the radius of a plane", "count(floor) == 1", "radius(a) > 1 mm"),
    ("a condition given twice", "count(floor) == 1", "limit >= distance(b, a)"),
    ("a condition that follows from another", "count(floor) == 1", "count(floor) > 0 and count(floor) >= 2"),
    ("an unused name", r#"let: {"#, r#"let: {"top": "across(a, convex)", "#),
    ("the wrong variable in a loop", "count(floor) == 1", "all(floor, f => on_hull(a))"),
    (
        "a rule written twice",
        "    )],",
        r#"    ), (kind: "gap", find: {"p": "plane", "q": "plane"}, let: {"base": "common(across(q, concave), across(p, concave))"},
        where: ["1 == count(base) and air_between(q, p)", "not not 1 cm >= distance(p, q)"], roles: {"all": "[base, p, q]"})],"#,
    ),
];

fn check(text: &str) -> Vec<String> {
    let found = RuleSet::builder().text("mine.ron", text).check();
    found
        .iter()
        .map(|found| format!("{}: {found}", if found.is_error() { "error" } else { "warning" }))
        .collect()
}

#[test]
fn each_mistake_gets_one_message_that_says_how_to_mend_it() {
    assert_eq!(check(GOOD), [""; 0]);
    let mut all = String::new();
    for (name, good, bad) in MISTAKES {
        assert!(GOOD.contains(good), "{name}");
        let found = check(&GOOD.replacen(good, bad, 1));
        writeln!(all, "==== {name}\n{}\n", found.join("\n")).unwrap();
    }
    if std::env::var_os("UPDATE_DOCS").is_some() {
        std::fs::write(SNAPSHOT, &all).unwrap();
    }
    assert_eq!(std::fs::read_to_string(SNAPSHOT).unwrap().replace('\r', ""), all);
    for entry in all.split("====").skip(1) {
        assert_eq!((entry.matches("\nhelp: ").count(), entry.contains('^')), (1, true), "{entry}");
    }
}

#[test]
fn all_mistakes_are_reported_in_one_run_and_their_consequences_are_not() {
    let edits = [
        ("10 mm", "10 mn"),
        ("common(", "comon("),
        ("summary", "sumary"),
        ("air_between(a, b)", "aera(a) > 0 and c in plane"),
        ("[a, b]", "[a, b"),
    ];
    let text = edits.iter().fold(GOOD.to_owned(), |text, (good, bad)| text.replacen(good, bad, 1));
    let error = RuleSet::builder().text("mine.ron", &text).build().unwrap_err();
    let lines: Vec<usize> = error.diagnostics().iter().map(|found| found.position().unwrap().0).collect();
    assert_eq!(lines, [3, 7, 8, 8, 9, 11], "{error}");
}
