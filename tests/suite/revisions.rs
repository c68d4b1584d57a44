//! What differs between two revisions, and the numbers that the new one keeps.

use std::sync::LazyLock;

use glam::{DAffine3, DQuat, DVec3};
use proptest::prelude::*;
use proptest::sample::{select, subsequence};
use recognize::{ChangeKind, Diff, Recognizer, Report, Revision};
use serde_json::{Value, json};

use crate::support::plate::{Detail, Plate, Sort};
use crate::support::rewrite::Entities;
use crate::support::{run, seeded, text_of};

const CELLS: usize = 12;
const SORTS: [Sort; 5] = [Sort::BlindHole, Sort::ThroughHole, Sort::Pocket, Sort::Pin, Sort::Pad];

static RECOGNIZER: LazyLock<Recognizer> = LazyLock::new(Recognizer::default);

fn read(step: &str) -> Report {
    RECOGNIZER.read_bytes("part.step", step.into()).expect("the part is read")
}

fn diff(old: &str, new: &str) -> Diff {
    Diff::between(&Revision::of(&read(old)), &Revision::of(&read(new)))
}

/// The same part from another exporter: moved, in inches, and with other entity numbers.
fn disguised(step: &str, [turn, shift]: [[f64; 3]; 2]) -> String {
    let mut entities = Entities::parse(step);
    entities.transform(DAffine3::from_rotation_translation(
        DQuat::from_scaled_axis(turn.into()),
        DVec3::from(shift) * 100.0,
    ));
    entities.convert(25.4);
    entities.renumber(|id| id * 7919 % 100_003);
    entities.text()
}

/// No two cells have features of one width, so there are no patterns.
fn detail(cell: usize, sort: Sort, share: f64) -> Detail {
    Detail {
        sort,
        offset: [6.0 * share - 3.0, 2.0 - 5.0 * share],
        width: 8.0 + cell as f64 + share / 4.0,
        reach: 5.0 + 6.0 * share,
    }
}

fn sample() -> Plate {
    let cells = (0..CELLS).map(|cell| (cell != 7).then(|| detail(cell, SORTS[cell % 5], cell as f64 / 12.0)));
    Plate { columns: 4, thickness: 40.0, cells: cells.collect() }
}

/// Changes a cell in one of four ways, and says what that is.
fn change(plate: &mut Plate, cell: usize, way: usize) -> (ChangeKind, &'static str) {
    let Some(own) = &mut plate.cells[cell] else {
        let new = plate.cells[cell].insert(detail(cell, SORTS[way], 0.5));
        return (ChangeKind::Added, new.kind());
    };
    let kind = own.kind();
    match way {
        0 => plate.cells[cell] = None,
        1 => own.offset[cell % 2] += 4.0,
        2 if own.sort != Sort::ThroughHole => own.reach += 1.5,
        _ => own.width += 0.4,
    }
    ([ChangeKind::Removed, ChangeKind::Moved, ChangeKind::Resized, ChangeKind::Resized][way], kind)
}

fn motions() -> impl Strategy<Value = [[f64; 3]; 2]> {
    prop::array::uniform2(prop::array::uniform3(-2.0..2.0))
}

proptest! {
    #![proptest_config(seeded(40))]

    #[test]
    fn exactly_what_was_changed_is_listed(
        cells in prop::collection::vec(prop::option::weighted(0.8, (select(&SORTS[..]), 0.0..1.0)), CELLS),
        chosen in subsequence((0..CELLS).collect::<Vec<_>>(), 1..=5),
        ways in prop::array::uniform5(0..4usize),
        is_thicker in prop::bool::weighted(0.25),
        motion in motions(),
    ) {
        let cells = cells.iter().enumerate().map(|(cell, own)| own.map(|(sort, share)| detail(cell, sort, share)));
        let old = Plate { cells: cells.collect(), ..sample() };
        let mut new = Plate { thickness: if is_thicker { 43.0 } else { 40.0 }, ..old.clone() };
        let mut wanted = Vec::new();
        for cell in 0..CELLS {
            let own = chosen.iter().position(|&own| own == cell).map(|place| change(&mut new, cell, ways[place]));
            // A through hole is as deep as the plate is thick.
            let is_deeper = is_thicker && [&old, &new].iter().all(|plate| plate.cells[cell].is_some_and(|own| own.sort == Sort::ThroughHole));
            wanted.extend(if is_deeper { Some((ChangeKind::Resized, "hole")) } else { own });
        }
        wanted.extend((old.height() != new.height()).then_some((ChangeKind::Resized, "overall")));
        wanted.sort_unstable();

        let diff = diff(&old.step(), &disguised(&new.step(), motion));
        let mut found: Vec<_> = diff.changes.iter().map(|change| (change.change, &change.kind[..])).collect();
        found.sort_unstable();
        prop_assert_eq!(found, wanted);
        prop_assert_eq!(diff.movements.len(), 1);
    }

    #[test]
    fn another_export_of_a_part_has_no_changes(
        name in select(&["bent_sheet", "bolt_circle", "clevis", "curved_frame", "hole_patterns", "nested_pockets", "shaft", "staggered"][..]),
        motion in motions(),
    ) {
        let changes = diff(&text_of(name), &disguised(&text_of(name), motion)).changes;
        prop_assert!(changes.is_empty(), "{name}: {changes:?}");
    }
}

#[test]
fn a_block_whose_features_have_all_shifted_has_not_moved() {
    let mut new = sample();
    new.cells.iter_mut().flatten().for_each(|own| own.offset[0] += 3.0);
    let diff = diff(&sample().step(), &new.step());
    assert!(diff.movements.is_empty() && diff.changes.len() == CELLS - 1);
    assert!(diff.changes.iter().all(|change| change.shift == Some([3.0, 0.0, 0.0])));
}

#[test]
fn changed_limits_and_frames_are_listed() {
    let old = text_of("toleranced_block");
    let diff = diff(&old, &old.replace("'H7'", "'H8'").replace("(#404,#414,#424)", "(#404,#424)"));
    let found: Vec<Value> =
        diff.changes.iter().map(|change| json!([change.kind, change.new, change.sizes])).collect();
    let wanted = [
        json!(["tolerance", "HOLE_1 diameter", {"upper": [10.015, 10.022]}]),
        json!(["tolerance", "HOLE_1 position", {"datums": [["A", "B", "C"], ["A", "C"]]}]),
    ];
    assert_eq!(found, wanted);
}

/// The files of some revisions, and a way to name others beside them.
fn on_disk(plates: &[&Plate]) -> (tempfile::TempDir, impl Fn(&str) -> String + use<>) {
    let folder = tempfile::tempdir().expect("a folder");
    let root = folder.path().to_owned();
    let path = move |name: &str| root.join(name).display().to_string();
    for (plate, letter) in plates.iter().zip('a'..) {
        std::fs::write(path(&format!("{letter}.step")), plate.step()).expect("it is written");
    }
    (folder, path)
}

#[test]
fn the_command_gives_a_table_json_and_an_exit_code() {
    let mut new = sample();
    change(&mut new, 0, 3);
    let (_folder, path) = on_disk(&[&sample(), &new]);
    let (a, b) = (path("a.step"), path("b.step"));
    let (code, table, _) = run(&["diff", &a, &b, "--strict"]);
    assert!(code == 3 && table.contains("resized  HOLE_1  diameter 8.00 → 8.40"), "{table}");
    let json: Value = serde_json::from_str(&run(&["diff", &a, &b, "--format", "json"]).1).unwrap();
    assert_eq!([&json["version"], &json["changes"][0]["sizes"]["diameter"]], [&json!(1), &json!([8, 8.4])]);
    assert_eq!([run(&["diff", &a, &a, "--strict"]).0, run(&["diff", &a, &path("none.step")]).0], [0, 1]);
}

#[test]
fn numbers_are_kept_and_never_used_again() {
    let (mut second, mut third) = (sample(), sample());
    for plate in [&mut second, &mut third] {
        change(plate, 0, 0);
        change(plate, 11, 0);
        change(plate, 2, 2);
    }
    change(&mut third, 7, 0);
    let (_folder, path) = on_disk(&[&sample(), &second, &third]);
    let rows = |options: &[&str]| -> Vec<String> {
        let (code, out, error) = run(&[options, &["--format", "csv"]].concat());
        assert_eq!(code, 0, "{error}");
        out.lines()
            .skip(1)
            .map(|line| line.split(',').skip(2).take(5).collect::<Vec<_>>().join(" "))
            .collect()
    };
    run(&[&path("a.step"), "-o", &path("a.json")]);
    run(&[&path("b.step"), "--numbers-from", &path("a.json"), "-o", &path("b.json")]);
    let first = rows(&[&path("a.step")]);
    let changed = rows(&[&path("b.step"), "--numbers-from", &path("a.json"), "--only-changed"]);
    let before = |row: &str| {
        first.iter().find(|own| own.rsplit_once(' ').unwrap().0 == row.rsplit_once(' ').unwrap().0)
    };
    assert!(
        changed.len() == 1 && changed[0].contains("pocket depth") && before(&changed[0]).is_some(),
        "{changed:?}"
    );

    let last = rows(&[&path("c.step"), "--numbers-from", &path("b.json")]);
    let new: Vec<&String> = last.iter().filter(|row| before(row).is_none()).collect();
    let count = first.len();
    assert!(new.len() == 2 && new[0].starts_with(&format!("{} HOLE_7 ", count + 1)), "{new:?}");
    let (code, _, error) = run(&[&path("c.step"), "--numbers-from", &path("a.step")]);
    assert!(code == 2 && error.contains("a.step: this is not the JSON result"), "{error}");
}

#[test]
fn a_wall_whose_position_slides_along_it_has_not_moved() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("old.json");
    let mut old: Value =
        serde_json::from_str(&run(&["tests/parts/staggered.step", "--format", "json"]).1).unwrap();
    let mut with_rib_shifted = |along: &str| {
        let features = old["bodies"][0]["features"].as_array_mut().unwrap();
        let rib = &mut features.iter_mut().find(|feature| feature["kind"] == "rib").unwrap()["parameters"];
        let [position, normal] = ["position", "normal"]
            .map(|name| DVec3::from(serde_json::from_value::<[f64; 3]>(rib[name].clone()).unwrap()));
        rib["position"] = json!(
            (position + if along == "normal" { normal } else { normal.any_orthonormal_vector() }).to_array()
        );
        std::fs::write(&path, old.to_string()).unwrap();
        Diff::between(&Revision::load(&path).unwrap(), &Revision::of(&read(&text_of("staggered"))))
            .changes
            .len()
    };
    assert_eq!([with_rib_shifted("wall"), with_rib_shifted("normal")], [0, 1]);
}
