//! A spreadsheet with a row for each characteristic.

use std::io::{self, Write};

use super::requirement::Requirement;
use super::words;
use crate::inspect::{LimitSource, Unit};
use crate::math::LengthUnit;
use crate::recognize::{Body, ParameterValue, Report};
use crate::step::printable;

const HEADINGS: [&str; 17] = [
    "file",
    "body",
    "number",
    "feature",
    "kind",
    "characteristic",
    "nominal",
    "lower",
    "upper",
    "unit",
    "position",
    "status",
    "faces",
    "flags",
    "varies",
    "limits_from",
    "requirement",
];
/// A cell of Excel holds 32,767 characters.
const MOST_FACES: usize = 1500;

fn writer<W: Write>(out: W) -> csv::Writer<W> {
    csv::WriterBuilder::new().terminator(csv::Terminator::CRLF).from_writer(out)
}

pub(super) fn begin(out: &mut impl Write) -> io::Result<()> {
    // Without the byte-order mark, Excel does not take the file for UTF-8.
    out.write_all("\u{feff}".as_bytes())?;
    let mut rows = writer(out);
    rows.write_record(HEADINGS)?;
    rows.flush()
}

pub(super) fn write(report: &Report, unit: LengthUnit, out: &mut impl Write) -> io::Result<()> {
    let (mut rows, file) = (writer(out), text(&report.file));
    for body in &report.bodies {
        let name = text(&body_name(body, report));
        for subject in body.subjects() {
            let feature = subject.feature;
            let position = match feature.and_then(|feature| feature.parameter("position")) {
                Some(ParameterValue::Vector(point)) => {
                    words::triple(point, Unit::Millimetre, unit) + " in part coordinates"
                }
                _ => String::new(),
            };
            for size in subject.characteristics {
                let number = |value: Option<f64>| {
                    value.map(|value| words::exact(value, size.unit, unit).to_string()).unwrap_or_default()
                };
                let range = Some(["min", "max"].map(|end| feature?.number(&format!("{end}_{}", size.name))));
                let range = range.filter(|ends| ends.iter().all(Option::is_some));
                let faces = size.faces.iter().take(MOST_FACES).map(ToString::to_string);
                let faces: Vec<String> =
                    faces.chain((size.faces.len() > MOST_FACES).then(|| "…".into())).collect();
                rows.write_record([
                    file.as_str(),
                    &name,
                    &size.number.to_string(),
                    subject.name,
                    subject.kind,
                    &size.name,
                    &number(Some(size.nominal)),
                    &number(size.lower),
                    &number(size.upper),
                    if size.unit == Unit::Degree { "deg" } else { unit.name() },
                    &position,
                    subject.status.name(),
                    &faces.join(" "),
                    &feature.map(|feature| text(&feature.flags.join(", "))).unwrap_or_default(),
                    &range
                        .map(|[least, most]| format!("{} to {}", number(least), number(most)))
                        .unwrap_or_default(),
                    size.limits_from.map_or("", LimitSource::name),
                    &text(&Requirement::of(body, size, unit).to_string()),
                ])?;
            }
        }
    }
    rows.flush()
}

/// With its entity number if the name alone does not tell it from the others.
fn body_name(body: &Body, report: &Report) -> String {
    let is_shared = report.bodies.iter().filter(|other| other.name == body.name).count() > 1;
    if is_shared || body.name.trim().is_empty() {
        format!("{} {}", body.name, body.id).trim().into()
    } else {
        body.name.clone()
    }
}

/// A spreadsheet would run text that begins like a formula, even in quotes. Where the list
/// separator is a semicolon, a cell may also begin after one.
fn text(text: &str) -> String {
    let guard = |piece: &str| {
        let is_formula = piece
            .trim_start_matches(|c: char| c.is_whitespace() || c == '"')
            .starts_with(['=', '+', '-', '@']);
        format!("{}{piece}", if is_formula { "'" } else { "" })
    };
    printable(text).split_inclusive(';').map(guard).collect()
}
