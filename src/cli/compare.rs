//! `recognize compare`: trains presets alike, and tabulates them.

use std::io::{self, Write};
use std::ops::ControlFlow;
use std::path::{Path, PathBuf};
use std::time::Instant;

use crate::{Preset, Training};
use clap::Args;

use super::parts::{Parts, labelled};
use super::{Exit, complain, printable, written};

#[derive(Args)]
pub struct Arguments {
    #[command(flatten)]
    parts: Parts,

    /// A folder of labelled parts to measure on. May be repeated
    #[arg(long, required = true, value_name = "DIR")]
    test: Vec<PathBuf>,

    /// A preset file or name. May be repeated [default: all that are built in]
    #[arg(long = "preset", value_name = "FILE|NAME")]
    presets: Vec<PathBuf>,

    /// Give the presets raw coordinates
    #[arg(long)]
    coordinates: bool,

    /// How many times to go through the parts
    #[arg(long, value_name = "N", default_value_t = 8)]
    epochs: usize,

    /// A folder in which to keep the models
    #[arg(short, long, value_name = "DIR")]
    output: Option<PathBuf>,
}

fn name(path: &Path) -> String {
    printable(&path.file_stem().unwrap_or_default().to_string_lossy()).replace(['|', '\n'], " ")
}

/// Rows are printed as they come, so a run that is stopped keeps those that it has.
pub fn run(arguments: &Arguments) -> Result<Exit, String> {
    let paths = if arguments.presets.is_empty() {
        Preset::names().map(PathBuf::from).collect()
    } else {
        arguments.presets.clone()
    };
    let presets =
        paths.iter().map(Preset::load).collect::<Result<Vec<_>, _>>().map_err(|error| error.to_string())?;
    // Many sets have a folder called `validation`.
    let title = |path: &PathBuf| match arguments.test.iter().filter(|other| name(other) == name(path)).count()
    {
        1 => name(path),
        _ => format!("{}/{}", name(path.parent().unwrap_or(path)), name(path)),
    };
    let tests = arguments.test.iter().flat_map(|path| [title(path), format!("{}, turned", title(path))]);
    let fixed =
        ["preset", "parameters", "steps", "training, faces/s", "inference, faces/s"].map(String::from);
    let headings: Vec<String> = fixed.into_iter().chain(tests).chain(["its paper".into()]).collect();
    let print = |cells: &[String]| {
        written(writeln!(io::stdout(), "| {} |", cells.join(" | ")).map(|()| Exit::Done), "stdout")
    };
    complain("note", "each figure is class accuracy / mIoU / instance F1, in percent");
    print(&headings)?;
    print(&vec!["---".into(); headings.len()])?;
    let mut exit = Exit::Done;
    for (path, mut preset) in paths.iter().zip(presets) {
        preset.coordinates |= arguments.coordinates;
        print(&row(arguments, name(path), preset, &mut exit).map_err(|error| error.to_string())?)?;
    }
    Ok(exit)
}

fn row(
    arguments: &Arguments,
    name: String,
    preset: Preset,
    exit: &mut Exit,
) -> Result<Vec<String>, Box<dyn std::error::Error>> {
    let (mut loading, mut training) = (arguments.parts.loading(&preset, None), Training::default());
    (training.epochs, training.device, training.preset) =
        (arguments.epochs, arguments.parts.device()?, preset);
    let output = arguments.output.as_ref().map(|folder| folder.join(format!("{name}.safetensors")));
    arguments.output.iter().try_for_each(std::fs::create_dir_all)?;
    output.iter().try_for_each(|path| super::train::check_output(path))?;
    let mut load = |folders: &[PathBuf], turned: bool| {
        loading.turned = turned;
        let (parts, outcome) = labelled(folders, &loading)?;
        *exit = if parts.skipped().is_empty() { *exit } else { outcome };
        Ok::<_, String>(parts)
    };
    let tests = arguments.test.chunks(1).flat_map(|folder| [(folder, false), (folder, true)]);
    let tests = tests.map(|(folder, turned)| load(folder, turned)).collect::<Result<Vec<_>, _>>()?;
    let (parts, start, mut steps) = (load(arguments.parts.folders(), false)?, Instant::now(), 0);
    let count = |progress: &crate::Progress| {
        steps = progress.steps;
        ControlFlow::Continue(())
    };
    let model = training.run(&parts, count)?.ok_or("the run was stopped")?;
    let speed = |faces: usize, since: Instant| {
        format!("{:.0}", (faces as f64 / since.elapsed().as_secs_f64() / 100.0).round() * 100.0)
    };
    let mut cells = vec![
        name,
        model.parameter_count().to_string(),
        steps.to_string(),
        speed(arguments.epochs * parts.face_count(), start),
    ];
    output.iter().try_for_each(|path| model.save(path))?;
    let start = Instant::now();
    let figures =
        tests.iter().map(|parts| parts.evaluate(&model, &training.device)).collect::<Result<Vec<_>, _>>()?;
    cells.push(speed(tests.iter().map(|parts| parts.face_count()).sum(), start));
    for figures in figures {
        let instances = figures.instance_f1.map_or("-".into(), |f1| format!("{f1:.1}"));
        cells.push(format!("{:.2} / {:.1} / {instances}", figures.class_accuracy, figures.class_miou));
    }
    cells.push(printable(&training.preset.published).replace(['|', '\n'], " "));
    Ok(cells)
}
