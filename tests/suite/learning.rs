//! Generating parts, training on them, and the models that come of it.

use std::ops::ControlFlow;
use std::path::{Path, PathBuf};
use std::sync::LazyLock;

use recognize::{Dataset, Device, Family, GeneratedPart, Loading, Model, Training};
use serde_json::{Value, json};

use crate::support::rewrite::Entities;
use crate::support::{features, recognize};

static PARTS: LazyLock<Vec<GeneratedPart>> =
    LazyLock::new(|| (0..6).map(|index| Family::Machining.generate(900, index).expect("a part")).collect());

fn truth(part: &GeneratedPart) -> Value {
    serde_json::from_str(&part.truth).expect("JSON")
}

fn write(path: PathBuf, text: &str) -> PathBuf {
    std::fs::create_dir_all(path.parent().expect("a folder")).expect("the folder is made");
    std::fs::write(&path, text).expect("the file is written");
    path
}

fn dataset(folder: &Path, cache: Option<&Path>) -> Dataset {
    let save = |(index, part): (usize, &GeneratedPart)| {
        write(folder.join(format!("{index}.truth.json")), &part.truth);
        write(folder.join(format!("{index}.step")), &part.step)
    };
    let mut loading = Loading::default();
    loading.cache = cache.map(Path::to_owned);
    loading.labelled(&PARTS.iter().enumerate().map(save).collect::<Vec<_>>(), || ()).expect("the parts load")
}

fn tiny(epochs: usize) -> Training {
    let mut training = Training::default();
    (training.preset.width, training.preset.blocks, training.epochs, training.rate) = (32, 2, epochs, 0.01);
    training
}

fn train(training: &Training, parts: &Dataset) -> Model {
    training.run(parts, |_| ControlFlow::Continue(())).expect("it trains").expect("it is not stopped")
}

fn figures(parts: &Dataset, model: &Model) -> Value {
    serde_json::to_value(parts.evaluate(model, &Device::cpu()).expect("they fit")).expect("JSON")
}

#[test]
fn a_seed_and_an_index_fix_a_part() {
    assert_eq!(Family::Machining.generate(900, 2).as_ref(), Some(&PARTS[2]));
    assert_ne!(Family::Machining.generate(901, 2).as_ref(), Some(&PARTS[2]));
    for part in PARTS.iter() {
        let (truth, report) = (truth(part), recognize(&part.step));
        assert!(report.warnings.is_empty() && report.bodies.len() == 1);
        assert!((3..=30).contains(&truth["features"].as_array().unwrap().len()));
        assert!(
            report.bodies[0]
                .faces
                .iter()
                .all(|face| truth["faces"][face.id.number().to_string()]["class"].is_string())
        );
    }
}

#[test]
fn the_rules_find_each_generated_rib_with_its_designed_thickness() {
    for index in 0..6 {
        let part = Family::Aerospace.generate(900, index).unwrap();
        let (truth, report) = (truth(&part), recognize(&part.step));
        assert!((40..=2500).contains(&report.bodies[0].faces.len()));
        let ribs: Vec<&Value> =
            truth["features"].as_array().unwrap().iter().filter(|feature| feature["kind"] == "rib").collect();
        assert!(!ribs.is_empty());
        for rib in ribs {
            let holds = |found: &&&recognize::Feature| {
                found.role("side").iter().any(|id| rib["faces"][0] == id.number())
            };
            let sizes = features(&report, "rib")
                .iter()
                .filter(holds)
                .filter_map(|found| found.number("thickness"))
                .collect::<Vec<_>>();
            assert!(
                sizes.iter().any(|size| (size - rib["thickness"].as_f64().unwrap()).abs() < 1e-3),
                "part {index}: {rib}"
            );
        }
    }
}

#[test]
fn a_tiny_model_fits_a_few_parts_and_survives_saving() {
    let folder = tempfile::tempdir().unwrap();
    let parts = dataset(folder.path(), None);
    let path = folder.path().join("tiny.safetensors");
    train(&tiny(200), &parts).save(&path).unwrap();
    let figures = figures(&parts, &Model::load(&path).unwrap());
    for name in ["class_accuracy", "link_f1", "bottom_accuracy", "instance_f1"] {
        assert_eq!(figures[name], 100.0, "{name}");
    }
}

#[test]
fn the_operations_of_a_gpu_train_the_same_model() {
    let folder = tempfile::tempdir().unwrap();
    let parts = dataset(folder.path(), None);
    let losses = [Device::cpu(), Device::cpu_unfused()].map(|device| {
        let (mut training, mut losses) = (tiny(4), Vec::new());
        training.device = device;
        let note = |progress: &recognize::Progress| {
            losses.push(progress.loss);
            ControlFlow::Continue(())
        };
        training.run(&parts, note).unwrap();
        losses
    });
    assert!(losses[0][3] < 0.9 * losses[0][0]);
    assert!(losses[0].iter().zip(&losses[1]).all(|(a, b)| (a - b).abs() < 5e-3), "{losses:?}");
}

#[test]
fn an_interrupted_run_ends_as_an_unbroken_one() {
    let folder = tempfile::tempdir().unwrap();
    let (parts, path) = (dataset(folder.path(), None), folder.path().join("model"));
    let bytes = |model: Model| model.save(&path).map(|()| std::fs::read(&path).unwrap()).unwrap();
    let mut training = tiny(12);
    let unbroken = bytes(train(&training, &parts));
    training.checkpoint = Some(folder.path().join("checkpoint"));
    let stop = |progress: &recognize::Progress| {
        if progress.step == 5 { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    };
    assert!(training.run(&parts, stop).unwrap().is_none());
    // Were it to start again, it would reach step 5 and stop.
    assert_eq!(bytes(training.run(&parts, stop).unwrap().unwrap()), unbroken);
    training.epochs = 13;
    assert!(training.run(&parts, stop).unwrap_err().to_string().contains("other parts or settings"));
}

#[test]
fn cached_graphs_give_the_same_figures_and_damaged_ones_are_made_again() {
    let (folder, model) = (tempfile::tempdir().unwrap(), Model::load("machining").unwrap());
    let cache = folder.path().join("cache");
    let fresh = figures(&dataset(folder.path(), Some(&cache)), &model);
    let entries: Vec<_> = std::fs::read_dir(&cache).unwrap().map(|entry| entry.unwrap().path()).collect();
    assert_eq!(entries.len(), PARTS.len());
    std::fs::write(&entries[0], "damaged").unwrap();
    assert_eq!(figures(&dataset(folder.path(), Some(&cache)), &model), fresh);
    assert!(fresh["class_accuracy"].as_f64().unwrap() > 95.0);
}

#[test]
fn labels_are_read_as_the_public_sets_publish_them() {
    let (folder, model) = (tempfile::tempdir().unwrap(), Model::load("machining").unwrap());
    let (part, truth) = (&PARTS[0], truth(&PARTS[0]));
    let of = |path: PathBuf| figures(&Dataset::load(&[path]).unwrap(), &model);
    let number = |id: &str| model.classes().position(|class| truth["faces"][id]["class"] == class).unwrap();
    write(folder.path().join("own/a.truth.json"), &part.truth);
    let wanted = of(write(folder.path().join("own/a.step"), &part.step));

    let mut entities = Entities::parse(&part.step);
    let shell = entities.first("CLOSED_SHELL").1.clone();
    let ids: Vec<&str> = shell.split(|c: char| !c.is_ascii_digit()).filter(|id| !id.is_empty()).collect();
    let instance = |id: &str| {
        truth["features"]
            .as_array()
            .unwrap()
            .iter()
            .position(|f| f["faces"].as_array().unwrap().contains(&id.parse().unwrap()))
    };
    let by_place = |value: &dyn Fn(&str) -> usize| {
        ids.iter().enumerate().map(|(i, id)| (i.to_string(), json!(value(id)))).collect::<Value>()
    };
    let linked = |a: &str| {
        ids.iter().map(|b| u8::from(instance(a).is_some() && instance(a) == instance(b))).collect::<Vec<_>>()
    };
    let bottoms = by_place(&|id| usize::from(truth["faces"][id]["bottom"] == true));
    let labels = json!([["a", {"seg": by_place(&number), "inst": ids.iter().map(|id| linked(id)).collect::<Vec<_>>(), "bottom": bottoms}]]);
    write(folder.path().join("labels/a.json"), &labels.to_string());
    assert_eq!(of(write(folder.path().join("steps/a.step"), &part.step)), wanted);

    for (id, body) in entities.list.iter_mut().filter(|entity| entity.1.starts_with("ADVANCED_FACE")) {
        *body = body.replacen("''", &format!("'{}'", number(&id.to_string())), 1);
    }
    let named = of(write(folder.path().join("named/b.step"), &entities.text()));
    assert_eq!((&named["classes"], &named["link_f1"]), (&wanted["classes"], &Value::Null));

    let bare = Dataset::load(&[write(folder.path().join("bare/c.step"), &part.step)]);
    assert!(bare.err().unwrap().to_string().contains("c.step: no face has a class"));
}

#[test]
fn a_model_that_does_not_fit_is_refused_with_the_reason() {
    let folder = tempfile::tempdir().unwrap();
    let (good, path) = (std::fs::read("models/aerospace.safetensors").unwrap(), folder.path().join("model"));
    let with = |from: &str, to: &str| {
        let (mut bytes, at) =
            (good.clone(), good.windows(from.len()).position(|window| window == from.as_bytes()).unwrap());
        bytes[at..at + to.len()].copy_from_slice(to.as_bytes());
        bytes
    };
    for (bytes, reason) in [
        (good[..good.len() / 2].to_vec(), "not a whole safetensors file"),
        (with(r#"version\":1"#, r#"version\":7"#), "format version 7"),
        (with("boundary-grid-2", "boundary-grid-9"), "input layout `boundary-grid-9`"),
        (with(r#"width\":48"#, r#"width\":64"#), "columns"),
        (with(r#"blocks\":3"#, r#"blocks\":4"#), "lacks `block3"),
        (with("recognize", "something"), "not those of a recognize model"),
        ([&good[..good.len() - 2], &[0xff, 0x7f]].concat(), "finite"),
    ] {
        std::fs::write(&path, bytes).unwrap();
        let error = Model::load(&path).unwrap_err().to_string();
        assert!(error.contains("model: this is no usable model") && error.contains(reason), "{error}");
    }
}

#[test]
fn shipped_models_are_small() {
    for name in Model::names() {
        assert!(std::fs::metadata(format!("models/{name}.safetensors")).unwrap().len() <= 2_000_000);
        assert!(Model::load(name).unwrap().parameter_count() < 1_000_000);
    }
}
