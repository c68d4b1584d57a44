//! Writes results for people and for programs.

mod changes;
mod csv;
mod html;
mod json;
mod making;
mod qif;
mod requirement;
mod rows;
mod table;
mod words;
mod xlsx;

use std::io::{self, Write};

use crate::math::LengthUnit;
use crate::recognize::{ReadError, Recognizer, Report};

/// The ball for QIF and the page when none is given, in mm.
const USUAL_PROBE: f64 = 2.0;

/// A way to write results.
///
/// ```
/// use recognize::{Format, LengthUnit, Recognizer, RuleSet};
///
/// let outcome = Recognizer::new(RuleSet::load("aerospace")?).read_file("examples/frame.step");
/// let mut text = Vec::new();
/// Format::Table.write(&outcome, LengthUnit::Millimetre, &mut text)?;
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
    /// A spreadsheet with a row for each characteristic.
    Csv,
    /// A QIF 3.0 document with features, characteristics and probe points.
    Qif,
    /// A page that shows the part in 3D beside its features.
    Html,
    /// A workbook with the columns of an AS9102 Form 3, and a sheet for each body.
    Xlsx,
}

impl Format {
    /// Has the recogniser work out what this format needs beyond features and their sizes: probe
    /// points for QIF, and triangles too for the page. The ball is 2 mm unless one has been given.
    pub fn prepare(self, mut recognizer: Recognizer) -> Recognizer {
        if matches!(self, Self::Qif | Self::Html) {
            recognizer.options.probe.get_or_insert(USUAL_PROBE);
        }
        recognizer.options.draw |= self == Self::Html;
        recognizer
    }

    /// Whether each STEP file needs an output of its own.
    pub fn is_document(self) -> bool {
        matches!(self, Self::Qif | Self::Html | Self::Xlsx)
    }

    /// Writes what stands once at the top of an output: the headings of a spreadsheet.
    ///
    /// # Errors
    ///
    /// Those of `out`.
    pub fn begin(self, out: &mut impl Write) -> io::Result<()> {
        if self == Self::Csv { csv::begin(out) } else { Ok(()) }
    }

    /// Writes the outcome of one file. Only JSON has an entry for a file that was not read, and
    /// only JSON ignores `unit`.
    ///
    /// # Errors
    ///
    /// Those of `out`; or if the recogniser was not [prepared](Self::prepare) for this format.
    pub fn write(
        self,
        outcome: &Result<Report, ReadError>,
        unit: LengthUnit,
        out: &mut impl Write,
    ) -> io::Result<()> {
        match (self, outcome) {
            (Self::Json, _) => json::write(outcome, out),
            (_, Err(_)) => Ok(()),
            (Self::Table | Self::List, Ok(report)) => table::write(report, self == Self::List, unit, out),
            (Self::Csv, Ok(report)) => csv::write(report, unit, out),
            (Self::Qif, Ok(report)) => qif::write(report, unit, out),
            (Self::Xlsx, Ok(report)) => xlsx::write(report, unit, out),
            (Self::Html, Ok(report)) => html::write(report, unit, out),
        }
    }
}

fn unprepared() -> io::Error {
    io::Error::new(io::ErrorKind::InvalidInput, "call Format::prepare on the recogniser before reading")
}
