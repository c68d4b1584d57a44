//! `recognize diff OLD NEW`.

use std::error::Error;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use clap::{Args, ValueEnum};

use super::arguments::UnitName;
use super::output::protect;
use super::reading::Reading;
use super::replace::Replacement;
use super::{Exit, complain, written};
use crate::{Diff, Format, Recognizer, Report, Revision};

#[derive(Args)]
pub struct Arguments {
    /// The old revision: a STEP file, or its JSON result
    old: PathBuf,

    /// The new one, likewise
    new: PathBuf,

    #[command(flatten)]
    reading: Reading,

    /// How to write the changes [default: by the extension of -o, or else table]
    #[arg(long, value_enum, ignore_case = true)]
    format: Option<FormatName>,

    /// The unit of lengths in the table and on the page
    #[arg(long, value_enum, ignore_case = true, default_value_t = UnitName::Mm)]
    units: UnitName,

    /// Exit with 3 if anything has changed, or a part of either file is not read
    #[arg(long)]
    strict: bool,

    /// Write to this file
    #[arg(short, long, value_name = "PATH")]
    output: Option<PathBuf>,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum FormatName {
    Table,
    Json,
    /// A page with both revisions in 3D
    #[value(alias = "htm")]
    Html,
}

pub fn run(arguments: &Arguments) -> Result<Exit, String> {
    let extension = arguments.output.as_ref().and_then(|path| path.extension()?.to_str());
    let format = match (arguments.format, extension) {
        (Some(format), _) => format,
        (None, None | Some("txt")) => FormatName::Table,
        (None, Some(extension)) => FormatName::from_str(extension, true).map_err(|_| {
            format!("changes are not written as .{extension}; there are .txt, .json and .html")
        })?,
    };
    let paths = [&arguments.old, &arguments.new];
    protect(paths.into_iter().chain(arguments.reading.files()), arguments.output.as_slice())?;
    let recognizer = arguments.reading.recognizer().map_err(|error| error.to_string())?;
    let recognizer = if format == FormatName::Html { Format::Html.prepare(recognizer) } else { recognizer };
    let ((old, old_report), (new, new_report)) = match paths.map(|path| read(&recognizer, path)) {
        [Ok(old), Ok(new)] => (old, new),
        outcomes => {
            outcomes
                .iter()
                .filter_map(|own| own.as_ref().err())
                .for_each(|error| complain("error", &error.to_string()));
            return Ok(Exit::Incomplete);
        }
    };
    let (diff, unit, mut text) = (Diff::between(&old, &new), arguments.units.unit(), Vec::new());
    let outcome = match (format, &old_report, &new_report) {
        (FormatName::Table, ..) => {
            diff.write_table([old_report.as_ref(), new_report.as_ref()], unit, &mut text)
        }
        (FormatName::Json, ..) => diff.write_json(&mut text),
        (FormatName::Html, Some(old), Some(new)) => diff.write_page([old, new], unit, &mut text),
        (FormatName::Html, ..) => return Err("the page needs both revisions as STEP files".into()),
    };
    let outcome = outcome.and_then(|()| match &arguments.output {
        Some(path) => {
            Replacement::new(path).and_then(|mut file| file.write_all(&text).and_then(|()| file.finish()))
        }
        None => io::stdout().write_all(&text),
    });
    let is_whole = [old_report, new_report].iter().flatten().all(Report::is_whole);
    let exit =
        if arguments.strict && !(diff.changes.is_empty() && is_whole) { Exit::InDoubt } else { Exit::Done };
    written(
        outcome.map(|()| exit),
        &arguments.output.as_ref().map_or("stdout".into(), |path| path.display().to_string()),
    )
}

/// A JSON result has no report.
fn read(recognizer: &Recognizer, path: &Path) -> Result<(Revision, Option<Report>), Box<dyn Error>> {
    if path
        .extension()
        .is_some_and(|own| own.eq_ignore_ascii_case("json") || own.eq_ignore_ascii_case("jsonl"))
    {
        return Ok((Revision::load(path)?, None));
    }
    let report = recognizer.read_file(path)?;
    report.warnings.iter().for_each(|warning| complain("warning", &format!("{}: {warning}", report.file)));
    Ok((Revision::of(&report), Some(report)))
}
