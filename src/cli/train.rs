//! `recognize train`.

use std::ops::ControlFlow;
use std::path::{Path, PathBuf};
use std::time::Instant;

use crate::{Family, Model, Preset, Progress, RuleSet, Training};
use clap::Args;
use indicatif::HumanDuration;

use super::parts::{Parts, labelled, load};
use super::{Exit, complain, generate, inputs, progress_bar};

#[derive(Args)]
#[command(mut_arg("folders", |folders| folders.required(false).required_unless_present("generate")))]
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

    /// Also learn from this many parts of a family of `generate`. They are kept in the cache
    #[arg(long, value_name = "FAMILY:COUNT", value_parser = series)]
    generate: Vec<(Family, u64)>,

    /// Leave out the parts that have the name of a file in this folder, such as those of a test set
    #[arg(long, value_name = "DIR")]
    leave_out: Vec<PathBuf>,

    /// Learn the kinds of these rules, and what they prove where a part's own labels say nothing
    #[arg(long, value_name = "FILE|PACK")]
    rules: Option<PathBuf>,

    /// Calibrate on these parts, and not on one in 40 of the others. They are not learned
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

    /// Sets the first weights, the order of the parts, and those that are generated
    #[arg(long, value_name = "S", default_value_t = 0)]
    seed: u64,
}

fn series(text: &str) -> Result<(Family, u64), String> {
    let (name, count) = text.split_once(':').ok_or("write a family and a count, as in `airframe:500`")?;
    let names = || Family::ALL.iter().map(|family| family.name()).collect::<Vec<_>>().join(", ");
    let family = Family::named(name).ok_or_else(|| format!("the families are {}", names()))?;
    Ok((family, count.parse().map_err(|_| "the count must be a whole number")?))
}

impl Arguments {
    /// The files of some folders and patterns, but for those that are left out.
    fn files_of(&self, folders: &[PathBuf]) -> Result<Vec<PathBuf>, String> {
        let gathered = |folders: &[PathBuf]| {
            let (files, problems) = inputs::gather(&inputs::expanded(folders)?);
            problems.into_iter().next().map_or(Ok(files), Err)
        };
        let (mut files, left_out) = (gathered(folders)?, gathered(&self.leave_out)?);
        files.retain(|file| left_out.iter().all(|other| other.file_stem() != file.file_stem()));
        Ok(files)
    }
}

/// The files to learn from, of which the generated ones are in `cache`.
fn learned_files(arguments: &Arguments, cache: &Path) -> Result<Vec<PathBuf>, String> {
    let mut files = arguments.files_of(arguments.parts.folders())?;
    for &(family, count) in &arguments.generate {
        let folder = cache.join(format!("{}-{}", family.name(), arguments.seed));
        files.extend(generate::write(family, arguments.seed, count, &folder)?);
    }
    Ok(files)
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
    let default_cache = output.with_added_extension("cache");
    let loading = parts.loading(&training.preset, Some(&default_cache));
    let read = |folders: &[PathBuf]| match &rules {
        Some(rules) => load(folders, |files, on_file| loading.proved(files, rules, on_file)),
        None => labelled(folders, &loading),
    };
    let held_out = (!arguments.calibrate.is_empty())
        .then(|| read(&arguments.files_of(&arguments.calibrate)?))
        .transpose()?;
    let (dataset, exit) =
        read(&learned_files(arguments, loading.cache.as_deref().unwrap_or(&default_cache))?)?;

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
