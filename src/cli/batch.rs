//! Works on many files at once, and writes their results in input order.

use std::io;
use std::path::{Path, PathBuf};
use std::sync::{Barrier, Mutex, mpsc};
use std::time::{Duration, Instant};

use crate::{Format, LengthUnit, Recognizer, Timings};

use super::output::Output;
use super::{complain, progress_bar};

/// How many files each thread may be ahead of the one that is to be written next. It bounds the memory.
const LEAD: usize = 16;

pub const STAGES: [&str; 6] = ["reading", "graph", "network", "rules", "cross-check and plan", "writing"];

/// What one file gave, ready to print.
struct Done {
    text: Vec<u8>,
    warnings: Vec<String>,
    error: Option<String>,
    in_doubt: bool,
    times: [Duration; STAGES.len()],
}

/// Whether any file of a batch was not read, or has something in doubt.
#[derive(Default)]
pub struct Tally {
    pub unread: bool,
    pub in_doubt: bool,
    /// Of all threads together.
    pub times: [Duration; STAGES.len()],
}

/// Each file comes with its place among all inputs.
pub fn run(
    recognizer: &Recognizer,
    files: &[(usize, PathBuf)],
    style: (Format, LengthUnit),
    out: &mut Output,
) -> io::Result<Tally> {
    let jobs = rayon::current_num_threads();
    let (progress, (queue, results)) =
        (progress_bar(files.len() as u64, "files"), mpsc::sync_channel(LEAD * jobs));
    // A thread that takes a file queues the channel on which its result will come, so the queue is in order.
    let waiting = &Mutex::new((files.iter(), Some(queue)));
    let take = || {
        let (files, queue) = &mut *waiting.lock().ok()?;
        let ((sender, receiver), next) = (mpsc::sync_channel(1), files.next());
        let taken =
            next.filter(|next| queue.as_ref().is_some_and(|queue| queue.send((next.0, receiver)).is_ok()));
        queue.take_if(|_| taken.is_none());
        Some((&taken?.1, sender))
    };
    // A thread that began its own files while helping another would keep that one waiting for good.
    let all_begun = Barrier::new(jobs);
    rayon::in_place_scope(|scope| {
        // A thread that finds no file left is free to help the others with theirs.
        scope.spawn_broadcast(|_, _| {
            all_begun.wait();
            std::iter::from_fn(take)
                .try_for_each(|(file, sender)| sender.send(work(recognizer, file, style)).ok());
        });
        let mut tally = Tally::default();
        for (index, result) in results.into_iter().take(files.len()) {
            let done = result.recv().map_err(io::Error::other)??;
            progress.suspend(|| print(index, &done, out))?;
            progress.inc(1);
            tally.unread |= done.error.is_some();
            tally.in_doubt |= done.in_doubt;
            tally.times.iter_mut().zip(done.times).for_each(|(sum, time)| *sum += time);
        }
        progress.finish_and_clear();
        Ok(tally)
    })
}

fn work(recognizer: &Recognizer, file: &Path, (format, unit): (Format, LengthUnit)) -> io::Result<Done> {
    let (outcome, mut text, start) = (recognizer.read_file(file), Vec::new(), Instant::now());
    format.write(&outcome, unit, &mut text)?;
    Ok(match outcome {
        Ok(report) => {
            let Timings { reading, graph, model, rules, plan, .. } = report.timings;
            Done {
                text,
                warnings: report
                    .warnings
                    .iter()
                    .map(|warning| format!("{}: {warning}", report.file))
                    .collect(),
                error: None,
                in_doubt: report.is_in_doubt(),
                times: [reading, graph, model, rules, plan, start.elapsed()],
            }
        }
        Err(error) => Done {
            text,
            warnings: Vec::new(),
            error: Some(error.to_string()),
            in_doubt: false,
            times: Default::default(),
        },
    })
}

fn print(index: usize, done: &Done, out: &mut Output) -> io::Result<()> {
    done.warnings.iter().for_each(|warning| complain("warning", warning));
    done.error.iter().for_each(|error| complain("error", error));
    out.put(index, &done.text, done.error.is_none())
}
