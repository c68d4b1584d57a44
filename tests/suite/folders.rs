//! The packs' folders, copies of them on disk, and the file names of earlier releases.

use std::fs;
use std::path::Path;

use recognize::{Recognizer, RuleSet};
use tempfile::TempDir;

use crate::support::{run, sizes};

fn exported() -> TempDir {
    let folder = tempfile::tempdir().expect("a folder");
    assert_eq!(run(&["rules", "export", "-o", text(folder.path())]).0, 0);
    folder
}

fn text(path: &Path) -> &str {
    path.to_str().expect("UTF-8")
}

fn edit(path: &Path, from: &str, to: &str) {
    let old = fs::read_to_string(path).expect("the file is there");
    assert!(old.contains(from), "{from}");
    fs::write(path, old.replacen(from, to, 1)).expect("the file is written");
}

fn load(files: &[&str]) -> RuleSet {
    let rules = files.iter().fold(RuleSet::builder(), |rules, file| rules.load(file));
    rules.build().unwrap_or_else(|error| panic!("{error}"))
}

#[test]
fn a_moved_file_is_found_by_its_old_name_and_path() {
    for name in ["threads", "rules/threads.ron", "holes/threads"] {
        let (code, out, _) = run(&["rules", "test", name]);
        assert!(code == 0 && out.contains("ok     thread (") && out.contains("holes/threads.ron:"), "{out}");
        assert!(!out.contains(".."), "{out}");
    }
    assert_eq!(load(&["rules/threads.ron"]).names(), ["threads"]);
    let importer = r#"(version: 1, import: ["threads.ron", "sheet_bends"])"#;
    let rules = RuleSet::builder().text("mine.ron", importer).build().unwrap();
    assert!(["thread", "bend"].iter().all(|kind| rules.kinds().any(|own| own == *kind)));
}

#[test]
fn a_file_in_a_folder_is_no_pack_though_it_has_the_name_of_one() {
    let places = |name: &str| load(&[name]).test().into_iter().map(|trial| trial.place).collect::<Vec<_>>();
    assert!(places("sheet/corners").iter().all(|place| place.starts_with("sheet/corners.ron:")));
}

#[test]
fn an_edited_file_shares_its_names_and_stands_in_for_the_built_in_one() {
    let copy = exported();
    let [holes, linings, ends] =
        ["holes.ron", "holes/linings.ron", "holes/ends.ron"].map(|name| copy.path().join(name));
    // The unedited `holes.ron` makes this kind too, and asks which faces it has.
    let thread =
        r#"rules: [(kind: "thread", find: {"f": "least(cylinder, f => radius(f))"}, roles: {"root": "f"})],"#;
    edit(&ends, "version: 1,", &format!("version: 1, {thread}"));
    edit(&linings, "version: 1,", "version: 1, // An edit.");
    let (holes, ends) = (text(&holes), text(&ends));
    for files in [&[holes][..], &[holes, "patterns"], &["patterns", ends], &[ends, "hole_ends", "holes"]] {
        let rules = load(files);
        assert_eq!(rules.kinds().filter(|kind| *kind == "thread").count(), 1, "{files:?}");
        let report = Recognizer::new(rules).read_file("tests/parts/counterbore.step").unwrap();
        assert_eq!(report.bodies[0].features.iter().filter(|found| found.kind == "thread").count(), 1);
    }
    // A user's constant is not the edited file's, as it would not be the built-in one's.
    edit(&linings, "constants: {", r#"constants: {"novel": "1 mm","#);
    let mine = format!(r#"(version: 1, constants: {{"novel": "true"}}, import: [{holes:?}])"#);
    fs::write(copy.path().join("mine.ron"), mine).unwrap();
    load(&[text(&copy.path().join("mine.ron"))]);
}

#[test]
fn a_copy_from_the_second_release_gives_way_only_to_today_s_file() {
    let has_old_file = |files: &[&str]| load(files).test().iter().any(|trial| trial.place.contains("second"));
    let old = "tests/released/second/fillets.ron";
    assert!(has_old_file(&[old]) && has_old_file(&[old, "holes"]));
    assert!(!has_old_file(&[old, "aerospace"]) && !has_old_file(&["aerospace", old]));
    let report = Recognizer::new(load(&[old])).read_file("rules/parts/pad_ups.stpz").unwrap();
    assert_eq!(sizes(&report, "fillet", "radius").len(), 10);
    // Its constants would clash with those of the file that it has become.
    load(&["tests/released/second/hole_linings.ron", "holes"]);
    load(&["holes", "tests/released/second/hole_linings.ron"]);
}

#[test]
fn a_change_that_no_pack_sees_is_warned_of_and_the_job_goes_on() {
    let copy = exported();
    let old = copy.path().join("released/old.ron");
    fs::write(&old, r#"(version: 1, constants: {"gone": "1"})"#).unwrap();
    let (code, _, error) = run(&["tests/parts/counterbore.step", "--rules", text(&old), "--set", "gone=2"]);
    assert!(code == 0 && error.contains("warning: --set gone: no pack uses the constant `gone`"), "{error}");
}
