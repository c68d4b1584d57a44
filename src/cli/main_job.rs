//! `recognize FILE|DIR...`.

use std::error::Error;

use recognize::{Model, Recognizer, RuleSet};

use super::arguments::Arguments;
use super::output::Output;
use super::{Exit, batch, complain, inputs, written};

pub fn run(arguments: &Arguments) -> Result<Exit, String> {
    let format = arguments.format();
    let recognizer = format.prepare(recognizer(arguments).map_err(|error| error.to_string())?);
    let (files, problems) = inputs::gather(&arguments.inputs);
    let mut out = Output::open(arguments, &files)?;
    problems.iter().for_each(|problem| complain("error", problem));
    let tally = batch::run(&recognizer, &files, (format, arguments.unit()), arguments.jobs, &mut out);
    let exit = tally.and_then(|tally| out.finish().map(|()| tally)).map(|tally| match tally {
        _ if tally.unread || !problems.is_empty() => Exit::Incomplete,
        _ if tally.in_doubt && arguments.strict => Exit::InDoubt,
        _ => Exit::Done,
    });
    written(exit, &arguments.output.as_ref().map_or("stdout".into(), |path| path.display().to_string()))
}

fn recognizer(arguments: &Arguments) -> Result<Recognizer, Box<dyn Error>> {
    let rules = arguments.rules.iter().fold(RuleSet::builder(), |rules, path| rules.load(path));
    let rules = arguments.settings.iter().fold(rules, |rules, (name, value)| rules.set(name, value));
    let packs = if arguments.rules.is_empty() { rules.build_packs()? } else { vec![rules.build()?] };
    let mut recognizer = Recognizer::choosing(packs);
    if arguments.no_model || arguments.model.is_some() {
        recognizer = recognizer.with_model(arguments.model.as_ref().map(Model::load).transpose()?);
    }
    if let Some(tolerance) = arguments.tolerance() {
        recognizer = recognizer.with_tolerance(tolerance);
    }
    if let Some(diameter) = arguments.probe_diameter {
        recognizer = recognizer.with_probe(diameter)?;
    }
    if !arguments.only.is_empty() {
        recognizer = recognizer.only(arguments.only.iter().map(|kind| kind.trim()))?;
    }
    Ok(recognizer)
}
