//! `recognize train`.

use std::ops::ControlFlow;
use std::path::{Path, PathBuf};
use std::time::Instant;

use crate::{Model, Preset, Progress, RuleSet, Training};
use clap::Args;
use indicatif::HumanDuration;

use super::parts::{Parts, labelled, load};
use super::{Exit, complain, progress_bar};

#[derive(Args)]
pub struct Arguments {
    #[command(flatten)]
    parts: Parts,

    /// The model to write. An interrupted run goes on from MODEL.checkpoint when started again
    #[arg(short, long, value_name = "MODEL")]
    output: PathBuf,

    /// How many times to go through the parts
    #[arg(long, value_name = "N", default_value_t = Training::default().epochs)]
    epochs: usize,

    /// The design of the network: a preset file, or standard, aagnet, cadnet, cadnet-subgraph, mmnet,
    /// brepmfr or sheet-metalnet
    #[arg(long, value_name = "FILE|NAME", default_value = "standard")]
    preset: PathBuf,

    /// Start from the weights of this model, and keep its design
    #[arg(long, value_name = "FILE|NAME", conflicts_with_all = ["preset", "coordinates", "width", "blocks"])]
    from: Option<PathBuf>,

    /// Learn the kinds that these rules find, and their classes for faces that have no label
    #[arg(long, value_name = "FILE|PACK")]
    rules: Option<PathBuf>,

    /// Calibrate on these parts, and not on one in 40 of the others
    #[arg(long, value_name = "DIR")]
    calibrate: Vec<PathBuf>,

    /// Hold no part out, and keep the calibration of the model that it starts from
    #[arg(long, requires = "from", conflicts_with = "calibrate")]
    keep_calibration: bool,

    /// Read raw coordinates, as the papers do, so that the model depends on how parts lie
    #[arg(long)]
    coordinates: bool,

    /// The numbers kept for each face; a multiple of 16 [default: the preset's]
    #[arg(long, value_name = "N")]
    width: Option<usize>,

    /// How many times messages are passed between faces [default: the preset's]
    #[arg(long, value_name = "N")]
    blocks: Option<usize>,

    /// The peak of the learning rate
    #[arg(long, default_value_t = Training::default().rate)]
    rate: f32,

    /// Sets the first weights and the order of the parts
    #[arg(long, value_name = "S", default_value_t = 0)]
    seed: u64,
}

/// Only an older model may be overwritten.
pub fn check_output(path: &Path) -> Result<(), String> {
    match path.exists() && Model::load(Path::new(".").join(path)).is_err() {
        true => Err(format!(
            "{}: -o would overwrite something that is no model; choose another name",
            path.display()
        )),
        false => Ok(()),
    }
}

pub fn run(arguments: &Arguments) -> Result<Exit, String> {
    let Arguments { parts, output, .. } = arguments;
    check_output(output)?;
    let mut preset = Preset::load(&arguments.preset).map_err(|error| error.to_string())?;
    preset.coordinates |= arguments.coordinates;
    (preset.width, preset.blocks) =
        (arguments.width.unwrap_or(preset.width), arguments.blocks.unwrap_or(preset.blocks));
    let (checkpoint, mut training) = (output.with_added_extension("checkpoint"), Training::default());
    (training.epochs, training.rate, training.seed) = (arguments.epochs, arguments.rate, arguments.seed);
    (training.device, training.checkpoint) = (parts.device()?, Some(checkpoint.clone()));
    training.keep_calibration = arguments.keep_calibration;
    training.start =
        arguments.from.as_ref().map(Model::load).transpose().map_err(|error| error.to_string())?;
    training.preset = training.start.as_ref().map_or(preset, |model| model.preset().clone());
    let rules = arguments.rules.as_ref().map(RuleSet::load).transpose().map_err(|error| error.to_string())?;
    let loading = parts.loading(&training.preset, Some(&output.with_added_extension("cache")));
    let read = |folders: &[PathBuf]| match &rules {
        Some(rules) => load(folders, |files, on_file| loading.proved(files, rules, on_file)),
        None => labelled(folders, &loading),
    };
    let (dataset, exit) = read(parts.folders())?;
    let held_out = (!arguments.calibrate.is_empty()).then(|| read(&arguments.calibrate)).transpose()?;

    let (bar, mut first) = (progress_bar(u64::MAX, "steps"), None);
    let show = |progress: &Progress| {
        let &mut (since, from) = first.get_or_insert_with(|| {
            if progress.step > 1 {
                complain("note", &format!("going on from {}", checkpoint.display()));
            }
            bar.set_length(progress.steps as u64);
            bar.set_position(progress.step as u64);
            bar.reset_eta();
            (Instant::now(), progress.step)
        });
        bar.set_position(progress.step as u64);
        if progress.step.is_multiple_of(progress.steps / arguments.epochs) {
            let left = since
                .elapsed()
                .mul_f64((progress.steps - progress.step) as f64 / (progress.step - from).max(1) as f64);
            let held_out = progress.held_out.as_ref().map(|figures| {
                let kinds = figures.kind_f1.map(|f1| format!(" (F1 of kinds {f1:.2})")).unwrap_or_default();
                format!(", {:.2} % right on parts held out{kinds}", figures.class_accuracy)
            });
            let line = format!(
                "loss {:.4}{}, {} left",
                progress.loss,
                held_out.unwrap_or_default(),
                HumanDuration(left)
            );
            bar.suspend(|| complain(&format!("epoch {} of {}", progress.epoch, arguments.epochs), &line));
        }
        ControlFlow::Continue(())
    };
    let model = training
        .run_calibrated(&dataset, held_out.as_ref().map(|parts| &parts.0), show)
        .map_err(|error| error.to_string())?;
    bar.finish_and_clear();
    model.iter().try_for_each(|model| model.save(output)).map_err(|error| error.to_string())?;
    std::fs::remove_file(&checkpoint).map_err(|error| format!("{}: {error}", checkpoint.display()))?;
    Ok(exit)
}
