//! `recognize FILE|DIR...`.

use std::error::Error;
use std::time::Instant;

use crate::{Recognizer, Revision};

use super::arguments::Arguments;
use super::output::Output;
use super::{Exit, batch, complain, inputs, written};

pub fn run(arguments: &Arguments) -> Result<Exit, String> {
    let (format, start) = (arguments.format(), Instant::now());
    let recognizer = format.prepare(recognizer(arguments).map_err(|error| error.to_string())?);
    let (loading, inputs) = (start.elapsed(), inputs::expanded(&arguments.inputs)?);
    let (files, problems) = inputs::gather(&inputs);
    if arguments.numbers_from.is_some() && files.len() > 1 {
        return Err(format!("--numbers-from is for one part, and {} are given", files.len()));
    }
    // Output files are named among all the inputs, so that no two shards choose one name.
    let (mut out, (own, shards)) =
        (Output::open(arguments, &inputs, &files)?, arguments.shard.unwrap_or((1, 1)));
    let files: Vec<_> = files.into_iter().enumerate().skip(own - 1).step_by(shards).collect();
    arguments.surprises().for_each(|surprise| complain("warning", &surprise));
    problems.iter().for_each(|problem| complain("error", problem));
    let tally = batch::run(&recognizer, &files, (format, arguments.unit()), &mut out);
    if let Some(tally) = tally.as_ref().ok().filter(|_| arguments.timings) {
        let stages = batch::STAGES.into_iter().zip(tally.times);
        for (stage, time) in
            [("start-up", loading)].into_iter().chain(stages).chain([("all, by the clock", start.elapsed())])
        {
            complain("timing", &format!("{:9.1} ms  {stage}", 1e3 * time.as_secs_f64()));
        }
    }
    let exit = tally.and_then(|tally| out.finish().map(|()| tally)).map(|tally| match tally {
        _ if tally.unread || !problems.is_empty() => Exit::Incomplete,
        _ if tally.in_doubt && arguments.strict => Exit::InDoubt,
        _ => Exit::Done,
    });
    written(exit, &arguments.output.as_ref().map_or("stdout".into(), |path| path.display().to_string()))
}

pub fn recognizer(arguments: &Arguments) -> Result<Recognizer, Box<dyn Error>> {
    let mut recognizer = arguments.reading.recognizer()?;
    if let Some(earlier) = arguments.numbers_from.as_ref().map(Revision::load).transpose()? {
        recognizer = match arguments.only_changed {
            true => recognizer.with_changes_from(earlier),
            false => recognizer.with_numbers_from(earlier),
        };
    }
    if let Some(tolerance) = arguments.tolerance() {
        recognizer = recognizer.with_tolerance(tolerance);
    }
    if arguments.no_pmi {
        recognizer = recognizer.without_pmi();
    }
    if let Some(datums) = &arguments.datums {
        recognizer = recognizer.with_datums(datums.clone());
    }
    if let Some(limit) = arguments.timeout {
        recognizer = recognizer.with_timeout(limit);
    }
    if let Some(diameter) = arguments.probe_diameter {
        recognizer = recognizer.with_probe(diameter)?;
    }
    if !arguments.only.is_empty() {
        let kinds: Vec<String> = arguments.only.iter().map(|word| recognizer.kind_meant_by(word)).collect();
        recognizer = recognizer.only(kinds)?;
    }
    Ok(recognizer.with_device(arguments.device.open()?))
}
