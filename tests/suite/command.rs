//! The command: its outputs and exit codes.

use serde_json::Value;

use crate::support::{run, text_of};

#[test]
fn the_main_job_counts_like_features() {
    let (code, out, err) = run(&["--rules", "rules/aerospace.ron", "examples/frame.step"]);
    assert_eq!((code, err.as_str()), (0, ""));
    assert!(out.contains("      8 × rib, 1.73 thick\n"), "{out}");
    assert_eq!(out, run(&["examples/frame.step", "--rules", "aerospace"]).1);
    assert_eq!(run(&["--list", "examples/frame.step"]).1.matches("RIB_").count(), 22);
}

#[test]
fn json_is_the_same_for_any_number_of_jobs() {
    let [one, many] = ["1", "5"]
        .map(|jobs| run(&["tests/parts", "--rules", "aerospace", "--format", "json", "--jobs", jobs]).1);
    assert_eq!(one, many);
    let first: Value = serde_json::from_str(one.lines().next().unwrap()).unwrap();
    assert_eq!((&first["version"], &first["bodies"][0]["rules"][0]), (&1.into(), &"aerospace".into()));
    assert_eq!(first["bodies"][0]["features"][0]["check"]["status"], "confirmed");
}

#[test]
fn a_bad_file_does_not_stop_the_batch() {
    let folder = tempfile::tempdir().unwrap();
    std::fs::create_dir(folder.path().join("deeper")).unwrap();
    for (name, text) in
        [("a.step", String::new()), ("deeper/b.STP", text_of("clevis")), ("notes.txt", String::new())]
    {
        std::fs::write(folder.path().join(name), text).unwrap();
    }
    let (code, out, err) = run(&[folder.path().to_str().unwrap(), "--format", "json"]);
    let lines: Vec<Value> = out.lines().map(|line| serde_json::from_str(line).unwrap()).collect();
    assert_eq!((code, lines.len(), err.lines().count()), (1, 2, 1));
    assert_eq!(lines[0]["error"], "the file is empty");
    assert!(lines[1]["bodies"].is_array() && err.contains("a.step: the file is empty"));
}

#[test]
fn a_bad_call_exits_with_2_and_prints_no_results() {
    for args in
        [&["--rules", "aerospaec"][..], &["--set", "nothing=1"], &["--set", "max_wall"], &["--jobs", "0"]]
    {
        let (code, out, err) = run(&[args, &["examples/frame.step"]].concat());
        assert!(code == 2 && out.is_empty() && err.starts_with("error: "), "{args:?}: {err}");
    }
}

#[test]
fn output_goes_to_a_file_but_never_over_a_part() {
    let folder = tempfile::tempdir().unwrap();
    let [part, table] = ["part.step", "table.txt"].map(|name| folder.path().join(name).display().to_string());
    std::fs::write(&part, text_of("clevis")).unwrap();
    assert_eq!(run(&[&part, "-o", &table]), (0, String::new(), String::new()));
    assert!(std::fs::read_to_string(&table).unwrap().contains("2 × hole"));
    assert_eq!(run(&["examples/frame.step", "-o", &part]).0, 2);
    assert_eq!(std::fs::read_to_string(&part).unwrap(), text_of("clevis"));
}

#[test]
fn a_name_cannot_steer_the_terminal() {
    let folder = tempfile::tempdir().unwrap();
    let part = folder.path().join("part.step");
    std::fs::write(
        &part,
        text_of("clevis").replace("Open CASCADE STEP translator", r"\X\1B[2J\X\0ATr\X2\00E4\X0\ger"),
    )
    .unwrap();
    let out = run(&[part.to_str().unwrap()]).1;
    assert!(out.contains("\u{fffd}[2J\u{fffd}Träger") && !out.contains('\x1b'), "{out}");
}

#[test]
fn faces_have_classes_unless_the_model_is_off() {
    let first_face = |args: &[&str]| {
        let out =
            run(&[args, &["--format", "json", "--rules", "aerospace", "examples/frame.step"]].concat()).1;
        serde_json::from_str::<Value>(&out).unwrap()["bodies"][0]["faces"][0].take()
    };
    let face = first_face(&[]);
    assert!(
        face["class"] == "flange_side" && face["confidence"].as_f64() > Some(0.9) && face["bottom"] == false,
        "{face}"
    );
    assert_eq!(first_face(&["--model", "models/machining.safetensors"])["class"], "stock");
    assert_eq!(first_face(&["--no-model"]).get("class"), None);
    assert_eq!(run(&["--model", "Cargo.toml", "examples/frame.step"]).0, 2);
}

#[test]
fn generate_train_and_evaluate_work_together() {
    let folder = tempfile::tempdir().unwrap();
    let [parts, model] =
        ["parts", "model.safetensors"].map(|name| folder.path().join(name).display().to_string());
    assert_eq!(run(&["generate", "machining", "--count", "3", "--seed", "5", "-o", &parts]).0, 0);
    let (code, _, progress) =
        run(&["train", &parts, "--epochs", "2", "--width", "16", "--blocks", "1", "-o", &model]);
    assert!(code == 0 && progress.contains("epoch 2 of 2") && progress.contains("left"), "{progress}");
    let figures: Value =
        serde_json::from_str(&run(&["evaluate", &parts, "--model", &model, "--format", "json"]).1).unwrap();
    assert!(figures["parts"] == 3 && figures["class_accuracy"].as_f64() < Some(90.0), "{figures}");
    assert!(run(&["evaluate", &parts]).1.contains("instance F1"));
    assert_eq!(run(&["train", &parts, "-o", "Cargo.toml"]).0, 2);
}

#[test]
#[cfg(not(feature = "cuda"))]
fn a_device_that_is_absent_is_named() {
    let (code, _, err) = run(&["evaluate", "tests/parts", "--device", "cuda"]);
    assert!(code == 2 && err.contains("--device cuda: this build has no CUDA"), "{err}");
}

#[test]
fn each_body_gets_the_pack_that_suits_it() {
    let out = run(&["examples/frame.step", "tests/parts/milled_pocket.step", "--set", "max_wall=9 mm"]).1;
    let packs: Vec<&str> =
        out.lines().filter_map(|line| line.split("rules: ").nth(1)?.split(';').next()).collect();
    assert_eq!(packs, ["aerospace", "machining"]);
}

#[test]
fn strict_exits_with_3_and_the_table_says_why() {
    assert_eq!(run(&["--strict", "examples/frame.step"]).0, 0);
    let args = ["--rules", "holes", "tests/parts/slot_is_no_rib.step"];
    let (code, out, _) = run(&[&args[..], &["--strict"]].concat());
    assert!(code == 3 && out.contains("worth a second look:\n      3 unexplained faces"), "{out}");
    assert_eq!(run(&args).0, 0);
    assert_eq!(run(&[&args[..], &["--strict", "gone.step"]].concat()).0, 1);
}
