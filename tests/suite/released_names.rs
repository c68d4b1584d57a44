//! Each file of the second release still gives all the functions and constants that it gave then.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt::Write;

use recognize::RuleSet;

/// For each file, a line `[name] imports…` and then one for each constant and function.
const NAMES: &str = include_str!("../released/second/names.txt");

#[derive(Default)]
struct File {
    imports: Vec<&'static str>,
    names: Vec<&'static str>,
}

fn files() -> BTreeMap<&'static str, File> {
    let mut files = BTreeMap::new();
    for section in NAMES.split('[').skip(1) {
        let (name, rest) = section.split_once(']').expect("a file's name");
        let (imports, names) = rest.split_once('\n').expect("its imports");
        files.insert(
            name,
            File { imports: imports.split_whitespace().collect(), names: names.lines().collect() },
        );
    }
    files
}

fn names_given_by(file: &str, files: &BTreeMap<&str, File>) -> BTreeSet<&'static str> {
    let imported = files[file].imports.iter().flat_map(|import| names_given_by(import, files));
    imported.chain(files[file].names.iter().copied()).collect()
}

/// A function of the user's that uses a constant, or passes its arguments on to a function.
fn use_of(name: &str, place: usize) -> String {
    let Some((function, parameters)) = name.trim_end_matches(')').split_once('(') else {
        return format!(r#""mine_{place}()": "{name}","#);
    };
    let arguments: Vec<&str> = parameters.split(", ").filter_map(|typed| typed.split(':').next()).collect();
    format!(r#""mine_{place}({parameters})": "{function}({})","#, arguments.join(", "))
}

#[test]
fn a_file_that_imports_a_released_one_can_use_all_its_names() {
    let files = files();
    assert_eq!((files.len(), files.values().map(|file| file.names.len()).sum()), (56, 185 + 100));
    let mut failures = String::new();
    for file in files.keys() {
        let names = names_given_by(file, &files);
        // Two files gave `corner_radius_of` different types, so one that had both could use only one.
        let is_hidden = |name: &str| {
            name.starts_with("corner_radius_of(c:") && names.contains("corner_radius_of(walls: faces)")
        };
        let uses =
            names.iter().filter(|name| !is_hidden(name)).enumerate().map(|(place, name)| use_of(name, place));
        let text = format!(
            r#"(version: 1, import: ["{file}"], define: {{{}}})"#,
            uses.collect::<Vec<_>>().join("\n")
        );
        if let Err(error) = RuleSet::builder().text("mine.ron", &text).build() {
            writeln!(failures, "with {file}: {error}").unwrap();
        }
    }
    assert!(failures.is_empty(), "{failures}");
}
