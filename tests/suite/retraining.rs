//! `extend`, `adapt` and `compare`, on a few parts.

use std::path::Path;

use serde_json::Value;

use crate::support::run;

/// Runs a command whose `@name`s are paths in `folder`.
fn command(folder: &Path, line: &str) -> (i32, String, String) {
    let words: Vec<String> = line
        .split(' ')
        .map(|word| {
            word.strip_prefix('@').map_or(word.into(), |name| folder.join(name).display().to_string())
        })
        .collect();
    run(&words.iter().map(String::as_str).collect::<Vec<_>>())
}

fn succeed(folder: &Path, line: &str) -> String {
    let (code, out, error) = command(folder, line);
    assert_eq!(code, 0, "{line}: {error}");
    out
}

fn accuracy(folder: &Path, arguments: &str) -> f64 {
    let figures: Value =
        serde_json::from_str(&succeed(folder, &format!("evaluate {arguments} --format json"))).expect("JSON");
    figures["class_accuracy"].as_f64().expect("a number")
}

#[test]
fn replay_from_recorded_seeds_keeps_the_old_classes() {
    let folder = tempfile::tempdir().unwrap();
    let go = |line: &str| succeed(folder.path(), line);
    go("generate basic_sheet_metal --count 80 --seed 1 -o @old");
    go("generate added_sheet_metal --count 40 --seed 2 -o @new");
    go("generate sheet_metal --count 20 --seed 3 -o @fresh");
    go("train @old --width 32 --blocks 2 --epochs 20 --rate 0.01 -o @base");
    std::fs::remove_dir_all(folder.path().join("old")).unwrap();
    let base = std::fs::read(folder.path().join("base")).unwrap();
    let report = go("extend @new --model @base --epochs 20 --rate 0.01 -o @both");
    assert!(
        report.contains("new classes: bridge, ")
            && report.contains("old classes, on old parts")
            && report.contains("new classes, on new parts"),
        "{report}"
    );
    go("extend @new --model @base --epochs 20 --rate 0.01 --distil -o @distilled");
    go("extend @new --model @base --epochs 20 --rate 0.01 --no-replay -o @forgetful");
    let [before, both, distilled, forgetful] = ["base", "both", "distilled", "forgetful"]
        .map(|model| accuracy(folder.path(), &format!("@fresh --model @{model}")));
    assert!(
        before < 90.0 && forgetful < 90.0 && both > 97.0 && distilled > 95.0,
        "{before} {both} {distilled} {forgetful}"
    );
    for verb in ["extend", "adapt"] {
        let (code, _, error) = command(folder.path(), &format!("{verb} @new --model @base -o @new/../base"));
        assert!(code == 2 && error.contains("would overwrite the model"), "{error}");
    }
    assert_eq!(std::fs::read(folder.path().join("base")).unwrap(), base);
}

#[test]
fn adapting_needs_no_labels_and_improves_a_weak_model() {
    let folder = tempfile::tempdir().unwrap();
    let go = |line: &str| succeed(folder.path(), line);
    go("generate sheet_metal --count 12 --seed 1 -o @old");
    go("generate sheet_metal --count 30 --seed 2 -o @labelled");
    go("generate sheet_metal --count 30 --seed 2 -o @bare");
    for path in std::fs::read_dir(folder.path().join("bare")).unwrap().map(|entry| entry.unwrap().path()) {
        if path.extension().is_some_and(|extension| extension == "json") {
            std::fs::write(path, "no labels").unwrap();
        }
    }
    go("train @old --width 32 --blocks 2 --epochs 15 -o @weak");
    let report = go("adapt @bare --model @weak --replay @old --epochs 25 --rate 0.01 -o @adapted");
    assert!(report.contains("of which rules labelled") && report.contains(" became "), "{report}");
    let [before, after] =
        ["weak", "adapted"].map(|model| accuracy(folder.path(), &format!("@labelled --model @{model}")));
    assert!(100.0 - after < (100.0 - before) / 2.0, "{before} {after}");
}

#[test]
fn only_a_model_of_coordinates_minds_how_parts_lie() {
    let folder = tempfile::tempdir().unwrap();
    succeed(folder.path(), "generate planar_machining --count 10 --seed 1 -o @parts");
    for (option, minds) in [("", false), (" --coordinates", true)] {
        let table = succeed(
            folder.path(),
            &format!("compare @parts --test @parts --preset aagnet --epochs 140 -o @models{option}"),
        );
        let [aligned, turned] = ["", " --turned"]
            .map(|turn| accuracy(folder.path(), &format!("@parts --model @models/aagnet.safetensors{turn}")));
        assert!(aligned > 95.0 && (turned < aligned - 10.0) == minds, "{aligned} {turned}");
        assert!(table.contains("| aagnet | ") && table.contains(&format!("| {aligned:.2} / ")), "{table}");
    }
}

#[test]
fn rules_teach_kinds_to_a_model_and_extending_it_keeps_them() {
    let folder = tempfile::tempdir().unwrap();
    let go = |line: &str| succeed(folder.path(), line);
    go("generate basic_sheet_metal --count 60 --seed 1 -o @parts");
    go("generate designed_sheet_metal --count 4 --seed 1 -o @parts");
    go("generate basic_sheet_metal --count 8 --seed 2 -o @fresh");
    go("generate added_sheet_metal --count 20 --seed 3 -o @new");
    go("train @parts --width 32 --blocks 2 --epochs 2 -o @classes");
    go(
        "train @parts --from @classes --rules sheet_metal --calibrate @fresh --epochs 25 --rate 0.01 -o @kinds",
    );
    go("extend @new --model @kinds --epochs 4 -o @extended");
    go("train @fresh --from @kinds --rules sheet_metal --keep-calibration --epochs 1 -o @tuned");
    go("train @fresh --from @kinds --rules sheet_metal --calibrate @new --epochs 1 -o @recalibrated");
    let temperatures = |name: &str| {
        let file = String::from_utf8_lossy(&std::fs::read(folder.path().join(name)).unwrap()).into_owned();
        file.split_once("temperatures").unwrap().1.split_once('}').unwrap().0.to_owned()
    };
    assert_eq!(temperatures("tuned"), temperatures("kinds"));
    assert_ne!(temperatures("recalibrated"), temperatures("kinds"));
    let kinds = |name: &str| recognize::Model::load(folder.path().join(name)).unwrap().kinds().count();
    assert!(kinds("classes") == 0 && kinds("kinds") > 5 && kinds("extended") == kinds("kinds"));
    for model in ["kinds", "extended"] {
        let rows = go(&format!("@fresh --model @{model} --only hole,bend --format csv"));
        let confirmed = rows.lines().filter(|row| row.contains(",confirmed,")).count();
        assert!(confirmed * 10 > rows.lines().count() * 8, "{model}: {rows}");
    }
}
