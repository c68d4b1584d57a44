//! `recognize extend` and `recognize adapt`, which both start from a trained model.

use std::io::{self, Write};
use std::path::PathBuf;

use crate::{Adaptation, Dataset, Evaluation, Extension, Loading, Model, Progress, RuleSet};
use clap::Args;

use super::parts::{Parts, labelled, load};
use super::{Exit, complain, printable, progress_bar, written};

/// The fewest old faces to choose from, so that every class is among them.
const LEAST_OLD_FACES: usize = 6000;

#[derive(Args)]
pub struct Start {
    #[command(flatten)]
    parts: Parts,

    /// The model to start from: a file, or machining, aerospace or sheet_metal. It is left as it is
    #[arg(long, value_name = "FILE|NAME")]
    model: PathBuf,

    /// The model to write
    #[arg(short, long, value_name = "MODEL")]
    output: PathBuf,

    /// Labelled parts that the model learned from. May be repeated [default: its generated parts are made again]
    #[arg(long, value_name = "DIR")]
    replay: Vec<PathBuf>,
}

#[derive(Args)]
pub struct Extend {
    #[command(flatten)]
    start: Start,

    /// Fine-tune on the new parts alone, and so forget old classes that they lack
    #[arg(long, conflicts_with = "replay")]
    no_replay: bool,

    /// Learn the old model's answers too
    #[arg(long, alias = "distill")]
    distil: bool,

    /// How many times to go through the parts
    #[arg(long, value_name = "N", default_value_t = Extension::default().epochs)]
    epochs: usize,

    /// The peak of the learning rate
    #[arg(long, default_value_t = Extension::default().rate)]
    rate: f32,
}

#[derive(Args)]
pub struct Adapt {
    #[command(flatten)]
    start: Start,

    /// The rules whose features serve as labels [default: the built-in pack that has the model's classes]
    #[arg(long, value_name = "FILE|NAME")]
    rules: Option<PathBuf>,

    /// Take no labels from rules
    #[arg(long, conflicts_with_all = ["rules", "no_adversary"])]
    no_rules: bool,

    /// Use only the labels from rules
    #[arg(long)]
    no_adversary: bool,

    /// How many times to go through the parts
    #[arg(long, value_name = "N", default_value_t = Adaptation::default().epochs)]
    epochs: usize,

    /// The peak of the learning rate
    #[arg(long, default_value_t = Adaptation::default().rate)]
    rate: f32,
}

impl Start {
    fn open(&self) -> Result<(Model, Loading), String> {
        if self
            .output
            .canonicalize()
            .is_ok_and(|output| self.model.canonicalize().is_ok_and(|model| model == output))
        {
            return Err(format!(
                "{}: -o would overwrite the model that is started from; choose another name",
                self.output.display()
            ));
        }
        super::train::check_output(&self.output)?;
        let model = Model::load(&self.model).map_err(|error| error.to_string())?;
        let loading = self.parts.loading(model.preset(), None);
        Ok((model, loading))
    }

    fn old_parts(&self, model: &Model, loading: &Loading, faces: usize) -> Result<Dataset, String> {
        if !self.replay.is_empty() {
            return Ok(labelled(&self.replay, loading)?.0);
        }
        let advise = |error| {
            format!("{}: {error}; name a folder of its training parts with --replay", self.model.display())
        };
        loading.remembered(model, faces.max(LEAST_OLD_FACES)).map_err(advise)
    }

    fn finish(&self, model: &Model, lines: &[String], exit: Exit) -> Result<Exit, String> {
        model.save(&self.output).map_err(|error| error.to_string())?;
        written(writeln!(io::stdout(), "{}", printable(&lines.join("\n"))).map(|()| exit), "stdout")
    }
}

fn with_progress<T>(work: impl FnOnce(&dyn Fn(&Progress)) -> T) -> T {
    let bar = progress_bar(u64::MAX, "steps");
    let result = work(&|progress| {
        bar.set_length(progress.steps as u64);
        bar.set_position(progress.step as u64);
    });
    bar.finish_and_clear();
    result
}

/// The accuracy before and after, on the faces of some classes.
fn row(title: &str, figures: Option<&[Evaluation; 2]>, counts: impl Fn(&str) -> bool) -> Option<String> {
    let [before, after] = figures?.each_ref().map(|figures| figures.accuracy_of(&counts));
    Some(format!("{title}: {:.2} % right before, {:.2} % after", before?, after?))
}

pub fn extend(arguments: &Extend) -> Result<Exit, String> {
    let (start, (model, loading)) = (&arguments.start, arguments.start.open()?);
    let mut extension = Extension::default();
    (extension.epochs, extension.rate) = (arguments.epochs, arguments.rate);
    (extension.distil, extension.device) = (arguments.distil, start.parts.device()?);
    let (new, exit) = labelled(start.parts.folders(), &loading)?;
    let old = (!arguments.no_replay)
        .then(|| start.old_parts(&model, &loading, 2 * new.face_count()))
        .transpose()?;
    let done = with_progress(|show| extension.run(&model, &new, old.as_ref(), show))
        .map_err(|error| error.to_string())?;
    if !done.unseen.is_empty() {
        complain(
            "warning",
            &format!("no part had these classes, so they may be forgotten: {}", done.unseen.join(", ")),
        );
    }
    let is_old = |name: &str| model.classes().any(|class| class == name);
    let added: Vec<&str> = done.model.classes().filter(|class| !is_old(class)).collect();
    let mut lines =
        vec![format!("new classes: {}", if added.is_empty() { "none".into() } else { added.join(", ") })];
    lines.push(format!("old parts replayed: {}", done.exemplars));
    lines.extend(row("old classes, on old parts not replayed", done.on_old_parts.as_ref(), is_old));
    lines.extend(row("old classes, on new parts held out", done.on_new_parts.as_ref(), is_old));
    lines.extend(row("new classes, on new parts held out", done.on_new_parts.as_ref(), |class| {
        !is_old(class)
    }));
    lines.extend(
        done.on_new_parts
            .is_none()
            .then(|| "with under 20 new parts none is held out; measure the model with `evaluate`".into()),
    );
    start.finish(&done.model, &lines, exit)
}

pub fn adapt(arguments: &Adapt) -> Result<Exit, String> {
    let (start, (model, loading)) = (&arguments.start, arguments.start.open()?);
    let mut adaptation = Adaptation::default();
    (adaptation.epochs, adaptation.rate) = (arguments.epochs, arguments.rate);
    (adaptation.adversarial, adaptation.device) = (!arguments.no_adversary, start.parts.device()?);
    let shared = |name: &&str| {
        Model::load(name).map_or(0, |own| {
            own.classes().filter(|class| model.classes().any(|other| other == *class)).count()
        })
    };
    let pack = Model::names().max_by_key(shared).filter(|name| 2 * shared(name) > model.classes().count());
    let rules = match arguments.rules.clone().or(pack.map(PathBuf::from)) {
        _ if arguments.no_rules => None,
        Some(path) => Some(RuleSet::load(path).map_err(|error| error.to_string())?),
        None => return Err("no built-in pack has the model's classes; give --rules or --no-rules".into()),
    };
    let (new, exit) = load(start.parts.folders(), |files, on_file| {
        loading.unlabelled(files, &model, rules.as_ref(), on_file)
    })?;
    let old = start.old_parts(&model, &loading, new.face_count())?;
    let done =
        with_progress(|show| adaptation.run(&model, &new, &old, show)).map_err(|error| error.to_string())?;
    let mut lines = vec![
        format!("{} faces, of which rules labelled {}", new.face_count(), done.proved),
        format!("mean confidence: {:.2} % before, {:.2} % after", done.confidence[0], done.confidence[1]),
    ];
    lines.extend(row("old parts held out", done.on_old_parts.as_ref(), |_| true));
    lines.push(format!("faces with another class now: {}", done.changed));
    lines.extend(
        done.changes
            .iter()
            .map(|change| format!("{:>6} × {} became {}", change.faces, change.truth, change.answer)),
    );
    start.finish(&done.model, &lines, exit)
}
