//! Arguments and printing.

mod arguments;
mod batch;
mod inputs;

use std::fs::File;
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use clap::Parser;
use recognize::{Recognizer, RuleSet};

use arguments::Arguments;

/// How a run ended, by its exit code.
#[derive(Clone, Copy)]
enum Exit {
    AllRead = 0,
    SomeUnread = 1,
    BadCall = 2,
}

pub fn run() -> ExitCode {
    let exit = recognize(&Arguments::parse()).unwrap_or_else(|message| {
        complain("error", &message);
        Exit::BadCall
    });
    ExitCode::from(exit as u8)
}

/// Writes to stderr. Text from files may hold control characters, which a terminal would obey.
fn complain(level: &str, message: &str) {
    let text: String =
        message.chars().map(|c| if c.is_control() && c != '\n' { '\u{fffd}' } else { c }).collect();
    // With stderr closed there is nowhere left to say so.
    let _ = writeln!(io::stderr(), "{level}: {text}");
}

fn recognize(arguments: &Arguments) -> Result<Exit, String> {
    let rules = arguments.rules.iter().fold(RuleSet::builder(), |rules, path| rules.load(path));
    let rules = arguments.settings.iter().fold(rules, |rules, (name, value)| rules.set(name, value));
    let recognizer = Recognizer::new(rules.build().map_err(|error| error.to_string())?);
    let (files, problems) = inputs::gather(&arguments.inputs);
    let mut out: Box<dyn Write> = match &arguments.output {
        Some(path) => Box::new(BufWriter::new(create(path, files.iter().chain(&arguments.rules))?)),
        None => Box::new(io::stdout().lock()),
    };
    problems.iter().for_each(|problem| complain("error", problem));
    match batch::run(&recognizer, &files, arguments.format(), arguments.jobs, &mut out) {
        Ok(true) if problems.is_empty() => Ok(Exit::AllRead),
        Ok(_) => Ok(Exit::SomeUnread),
        // The reader has seen enough, as `head` does.
        Err(error) if error.kind() == io::ErrorKind::BrokenPipe => Ok(Exit::AllRead),
        Err(error) => {
            let place = arguments.output.as_ref().map_or("stdout".into(), |path| path.display().to_string());
            Err(format!("{place}: the results cannot be written: {error}"))
        }
    }
}

/// Opens the output, unless that would destroy a part or a rule file.
fn create<'a>(path: &Path, mut inputs: impl Iterator<Item = &'a PathBuf>) -> Result<File, String> {
    if let Ok(existing) = path.canonicalize()
        && (inputs::is_step(path)
            || inputs.any(|input| input.canonicalize().is_ok_and(|input| input == existing)))
    {
        return Err(format!(
            "{}: -o would overwrite a part or rule file; choose another name",
            path.display()
        ));
    }
    File::create(path).map_err(|error| format!("{}: the output cannot be created: {error}", path.display()))
}
