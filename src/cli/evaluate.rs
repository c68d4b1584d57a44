//! `recognize evaluate`.

use std::io::{self, Write};
use std::path::PathBuf;

use crate::{Evaluation, Model, RuleSet};
use clap::{Args, ValueEnum};

use super::parts::{Parts, load};
use super::{Exit, printable, written};

#[derive(Args)]
pub struct Arguments {
    #[command(flatten)]
    parts: Parts,

    /// A model file, or a built-in model: machining, aerospace or sheet_metal [default: the one that has the labels' classes]
    #[arg(long, value_name = "FILE|NAME")]
    model: Option<PathBuf>,

    /// Where the truth gives a feature's sizes but no faces, take those of one that these rules find
    #[arg(long, value_name = "FILE|PACK")]
    rules: Option<PathBuf>,

    /// Measure only these kinds
    #[arg(long, value_name = "KIND,...", value_delimiter = ',')]
    kinds: Vec<String>,

    /// Turn each part at random first
    #[arg(long)]
    turned: bool,

    /// How to write the figures
    #[arg(long, value_enum, default_value_t = FormatName::Table)]
    format: FormatName,
}

#[derive(Clone, Copy, ValueEnum)]
enum FormatName {
    Table,
    Json,
}

pub fn run(arguments: &Arguments) -> Result<Exit, String> {
    let device = arguments.parts.device()?;
    let given = arguments.model.as_ref().map(Model::load).transpose().map_err(|error| error.to_string())?;
    let mut loading = arguments
        .parts
        .loading(&given.as_ref().map(|model| model.preset().clone()).unwrap_or_default(), None);
    loading.turned = arguments.turned;
    let rules = arguments.rules.as_ref().map(RuleSet::load).transpose().map_err(|error| error.to_string())?;
    let (dataset, exit) =
        load(arguments.parts.folders(), |files, on_file| loading.with_kinds(files, rules.as_ref(), on_file))?;
    let built_in = Model::names().filter_map(|name| Model::load(name).ok());
    let model = given.or_else(|| built_in.into_iter().find(|model| dataset.suits(model)));
    let model = model.ok_or("no built-in model has the classes of these labels; name one with --model")?;
    if !dataset.suits(&model) {
        super::complain(
            "warning",
            "the labels have classes that the model lacks; those faces count as wrong",
        );
    }
    if let Some(kind) = arguments.kinds.iter().find(|&kind| model.kinds().all(|known| known != kind)) {
        return Err(format!("--kinds: the model has not learned `{}`", printable(kind)));
    }
    let mut figures = dataset.evaluate(&model, &device).map_err(|error| error.to_string())?;
    figures.keep_kinds(|kind| arguments.kinds.is_empty() || arguments.kinds.iter().any(|own| own == kind));
    let out = &mut io::stdout().lock();
    let result = match arguments.format {
        FormatName::Json => {
            serde_json::to_writer(&mut *out, &figures).map_err(io::Error::from).and_then(|()| writeln!(out))
        }
        FormatName::Table => table(&figures, out),
    };
    written(result.map(|()| exit), "stdout")
}

fn table(figures: &Evaluation, out: &mut impl Write) -> io::Result<()> {
    let cell = |figure: Option<f64>| figure.map_or("-".into(), |figure| format!("{figure:.2}"));
    let of_classes = |figure: f64| (figures.faces > 0).then_some(figure);
    writeln!(out, "{} parts, {} faces with a class; figures in percent\n", figures.parts, figures.faces)?;
    for (name, figure) in [
        ("class accuracy", of_classes(figures.class_accuracy)),
        ("class mIoU", of_classes(figures.class_miou)),
        ("calibration error", of_classes(figures.calibration_error)),
        ("link F1", figures.link_f1),
        ("bottom accuracy", figures.bottom_accuracy),
        ("instance F1", figures.instance_f1),
        ("kind accuracy", figures.kind_accuracy),
    ] {
        writeln!(out, "{name:18}{:>7}", cell(figure))?;
    }
    if !figures.kinds.is_empty() {
        writeln!(out, "\n{:36}{:>8}{:>11}", "kind", "faces", "accuracy")?;
    }
    for kind in &figures.kinds {
        writeln!(out, "{:36}{:>8}{:>11.2}", printable(&kind.kind), kind.faces, kind.accuracy)?;
    }
    if !figures.classes.is_empty() {
        writeln!(out, "\n{:36}{:>8}{:>11}{:>8}{:>8}", "class", "faces", "precision", "recall", "IoU")?;
    }
    for class in &figures.classes {
        let [precision, recall, iou] = [class.precision, class.recall, Some(class.iou)].map(cell);
        writeln!(out, "{:36}{:>8}{precision:>11}{recall:>8}{iou:>8}", printable(&class.class), class.faces)?;
    }
    if !figures.confusions.is_empty() {
        writeln!(out, "\ncommonest confusions")?;
    }
    for confusion in &figures.confusions {
        writeln!(
            out,
            "{:>6} × {} taken for {}",
            confusion.faces,
            printable(&confusion.truth),
            printable(&confusion.answer)
        )?;
    }
    Ok(())
}
