//! The command: arguments and printing. It is in the library only so that the Python package can have it
//! too, and is no part of the stable API.

mod arguments;
mod batch;
mod compare;
mod diff;
mod evaluate;
mod generate;
mod inputs;
mod main_job;
mod output;
mod parts;
mod reading;
mod replace;
mod retrain;
mod rules;
mod setting;
mod train;

use std::ffi::OsString;
use std::io::{self, Write};

use clap::{CommandFactory, Parser};
use indicatif::{ProgressBar, ProgressStyle};

use arguments::{Arguments, Command};

const MOST_THREADS: usize = 512;

/// How a run ended, by its exit code.
#[derive(Clone, Copy)]
enum Exit {
    Done = 0,
    /// Some file was not read, or some example failed.
    Incomplete = 1,
    BadCall = 2,
    InDoubt = 3,
}

/// The recogniser that some options of the main job ask for.
///
/// # Errors
///
/// With what the command would print.
pub fn recognizer(options: &[String]) -> Result<crate::Recognizer, String> {
    let words = ["recognize", "-"].into_iter().chain(options.iter().map(String::as_str));
    let first_line =
        |error: clap::Error| error.to_string().lines().next().unwrap_or_default().replacen("error: ", "", 1);
    main_job::recognizer(&Arguments::try_parse_from(words).map_err(first_line)?)
        .map_err(|error| error.to_string())
}

/// Runs the command with `words`, the first of which is its name, and gives the exit code.
pub fn run(words: impl IntoIterator<Item = OsString>) -> u8 {
    let exit = dispatch(&Arguments::parse_from(words)).unwrap_or_else(|message| {
        complain("error", &message);
        Exit::BadCall
    });
    exit as u8
}

fn dispatch(arguments: &Arguments) -> Result<Exit, String> {
    let threads = rayon::ThreadPoolBuilder::new()
        .num_threads(arguments.jobs.map_or(0, |jobs| jobs.get().min(MOST_THREADS)));
    threads.build_global().map_err(|error| format!("the threads cannot be started: {error}"))?;
    let Some(command) = &arguments.command else { return main_job::run(arguments) };
    match command {
        Command::Diff(arguments) => diff::run(arguments),
        Command::Rules(arguments) => rules::run(arguments),
        Command::Generate(arguments) => generate::run(arguments),
        Command::Train(arguments) => train::run(arguments),
        Command::Extend(arguments) => retrain::extend(arguments),
        Command::Adapt(arguments) => retrain::adapt(arguments),
        Command::Compare(arguments) => compare::run(arguments),
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(*shell, &mut Arguments::command(), "recognize", &mut script);
            written(io::stdout().write_all(&script).map(|()| Exit::Done), "stdout")
        }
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
