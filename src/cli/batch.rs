//! Works on many files at once, and writes their results in input order.

use std::collections::BTreeMap;
use std::io;
use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::mpsc;

use recognize::{Format, LengthUnit, Recognizer};

use super::output::Output;
use super::{complain, progress_bar};

/// What one file gave, ready to print.
struct Done {
    text: Vec<u8>,
    warnings: Vec<String>,
    error: Option<String>,
    in_doubt: bool,
}

/// Whether any file of a batch was not read, or has something in doubt.
#[derive(Default)]
pub struct Tally {
    pub unread: bool,
    pub in_doubt: bool,
}

pub fn run(
    recognizer: &Recognizer,
    files: &[PathBuf],
    style: (Format, LengthUnit),
    jobs: Option<NonZeroUsize>,
    out: &mut Output,
) -> io::Result<Tally> {
    let jobs = jobs.or(std::thread::available_parallelism().ok()).map_or(1, NonZeroUsize::get);
    let (next, progress) = (&AtomicUsize::new(0), &progress_bar(files.len() as u64, "files"));
    std::thread::scope(|scope| {
        let (sender, receiver) = mpsc::sync_channel(jobs.min(files.len()));
        for sender in std::iter::repeat_n(sender, jobs.min(files.len())) {
            scope.spawn(move || {
                loop {
                    let index = next.fetch_add(1, Ordering::Relaxed);
                    let Some(file) = files.get(index) else { break };
                    if sender.send((index, work(recognizer, file, style))).is_err() {
                        break;
                    }
                    progress.inc(1);
                }
            });
        }
        let (mut early, mut written, mut tally) = (BTreeMap::new(), 0, Tally::default());
        for (index, done) in receiver {
            early.insert(index, done?);
            while let Some(done) = early.remove(&written) {
                progress.suspend(|| print(written, &done, out))?;
                tally.unread |= done.error.is_some();
                tally.in_doubt |= done.in_doubt;
                written += 1;
            }
        }
        progress.finish_and_clear();
        Ok(tally)
    })
}

fn work(recognizer: &Recognizer, file: &Path, (format, unit): (Format, LengthUnit)) -> io::Result<Done> {
    let (outcome, mut text) = (recognizer.read_file(file), Vec::new());
    format.write(&outcome, unit, &mut text)?;
    Ok(match outcome {
        Ok(report) => {
            let warnings = report.warnings.iter().map(|warning| format!("{}: {warning}", report.file));
            Done {
                text,
                warnings: warnings.collect(),
                error: None,
                in_doubt: report.bodies.iter().any(recognize::Body::is_in_doubt),
            }
        }
        Err(error) => Done { text, warnings: Vec::new(), error: Some(error.to_string()), in_doubt: false },
    })
}

fn print(index: usize, done: &Done, out: &mut Output) -> io::Result<()> {
    done.warnings.iter().for_each(|warning| complain("warning", warning));
    done.error.iter().for_each(|error| complain("error", error));
    out.put(index, &done.text, done.error.is_none())
}
