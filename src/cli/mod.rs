//! Arguments and printing.

mod arguments;
mod batch;
mod evaluate;
mod generate;
mod inputs;
mod parts;
mod train;

use std::fs::File;
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use clap::Parser;
use indicatif::{ProgressBar, ProgressStyle};
use recognize::{Model, Recognizer, RuleSet};

use arguments::{Arguments, Command};

/// How a run ended, by its exit code.
#[derive(Clone, Copy)]
enum Exit {
    Done = 0,
    SomeUnread = 1,
    BadCall = 2,
    InDoubt = 3,
}

pub fn run() -> ExitCode {
    let exit = dispatch(&Arguments::parse()).unwrap_or_else(|message| {
        complain("error", &message);
        Exit::BadCall
    });
    ExitCode::from(exit as u8)
}

fn dispatch(arguments: &Arguments) -> Result<Exit, String> {
    let Some(command) = &arguments.command else { return recognize(arguments) };
    let threads = rayon::ThreadPoolBuilder::new().num_threads(arguments.jobs.map_or(0, usize::from));
    threads.build_global().map_err(|error| format!("the threads cannot be started: {error}"))?;
    match command {
        Command::Generate(arguments) => generate::run(arguments),
        Command::Train(arguments) => train::run(arguments),
        Command::Evaluate(arguments) => evaluate::run(arguments),
    }
}

/// It draws itself only on a terminal.
fn progress_bar(count: u64, noun: &str) -> ProgressBar {
    match ProgressStyle::with_template(&format!("{{wide_bar}} {{pos}}/{{len}} {noun}, {{eta}} left")) {
        Ok(style) if count > 1 => ProgressBar::new(count).with_style(style),
        _ => ProgressBar::hidden(),
    }
}

/// Text from files may hold control characters, which a terminal would obey.
fn printable(text: &str) -> String {
    text.chars().map(|c| if c.is_control() && c != '\n' { char::REPLACEMENT_CHARACTER } else { c }).collect()
}

fn complain(level: &str, message: &str) {
    // With stderr closed there is nowhere left to say so.
    let _ = writeln!(io::stderr(), "{level}: {}", printable(message));
}

/// The outcome of writing results to `place`.
fn written(result: io::Result<Exit>, place: &str) -> Result<Exit, String> {
    match result {
        // The reader has seen enough, as `head` does.
        Err(error) if error.kind() == io::ErrorKind::BrokenPipe => Ok(Exit::Done),
        other => other.map_err(|error| format!("{place}: the results cannot be written: {error}")),
    }
}

fn recognize(arguments: &Arguments) -> Result<Exit, String> {
    let rules = arguments.rules.iter().fold(RuleSet::builder(), |rules, path| rules.load(path));
    let rules = arguments.settings.iter().fold(rules, |rules, (name, value)| rules.set(name, value));
    let packs =
        if arguments.rules.is_empty() { rules.build_packs() } else { rules.build().map(|rules| vec![rules]) };
    let mut recognizer = Recognizer::choosing(packs.map_err(|error| error.to_string())?);
    if arguments.no_model || arguments.model.is_some() {
        let model =
            arguments.model.as_ref().map(Model::load).transpose().map_err(|error| error.to_string())?;
        recognizer = recognizer.with_model(model);
    }
    let (files, problems) = inputs::gather(&arguments.inputs);
    let mut out: Box<dyn Write> = match &arguments.output {
        Some(path) => Box::new(BufWriter::new(create(
            path,
            files.iter().chain(&arguments.rules).chain(&arguments.model),
        )?)),
        None => Box::new(io::stdout().lock()),
    };
    problems.iter().for_each(|problem| complain("error", problem));
    let tally = batch::run(&recognizer, &files, arguments.format(), arguments.jobs, &mut out);
    let exit = tally.map(|tally| match tally {
        _ if tally.unread || !problems.is_empty() => Exit::SomeUnread,
        _ if tally.in_doubt && arguments.strict => Exit::InDoubt,
        _ => Exit::Done,
    });
    written(exit, &arguments.output.as_ref().map_or("stdout".into(), |path| path.display().to_string()))
}

/// Opens the output, unless that would destroy a part, a rule file or a model.
fn create<'a>(path: &Path, mut inputs: impl Iterator<Item = &'a PathBuf>) -> Result<File, String> {
    if let Ok(existing) = path.canonicalize()
        && (inputs::is_step(path)
            || inputs.any(|input| input.canonicalize().is_ok_and(|input| input == existing)))
    {
        return Err(format!(
            "{}: -o would overwrite a part, rule file or model; choose another name",
            path.display()
        ));
    }
    File::create(path).map_err(|error| format!("{}: the output cannot be created: {error}", path.display()))
}
