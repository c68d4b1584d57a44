//! Writes results for people and for programs.

mod json;
mod table;

use std::io::{self, Write};

use crate::recognize::{ReadError, Report};

/// A way to write results.
///
/// ```
/// use recognize::{Format, Recognizer, RuleSet};
///
/// let outcome = Recognizer::new(RuleSet::load("aerospace")?).read_file("examples/frame.step");
/// let mut text = Vec::new();
/// Format::Table.write(&outcome, &mut text)?;
/// assert!(String::from_utf8(text)?.contains("× rib"));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// A table with like features counted together.
    Table,
    /// A table with each feature, its sizes and its faces.
    List,
    /// One line of JSON.
    Json,
}

impl Format {
    /// Writes the outcome of one file. Only JSON has an entry for a file that was not read.
    ///
    /// # Errors
    ///
    /// Those of `out`.
    pub fn write(self, outcome: &Result<Report, ReadError>, out: &mut impl Write) -> io::Result<()> {
        match (self, outcome) {
            (Self::Json, _) => json::write(outcome, out),
            (_, Ok(report)) => table::write(report, self == Self::List, out),
            (_, Err(_)) => Ok(()),
        }
    }
}
