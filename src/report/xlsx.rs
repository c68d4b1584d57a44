//! A workbook with the columns of an AS9102 Form 3, for a first-article inspection.
//!
//! Text is always written as text and numbers as numbers, so nothing from the file can become a formula
//! and no decimal sign is in the way.

use std::io::{self, Write};

use rust_xlsxwriter::{
    ConditionalFormatFormula, DocProperties, ExcelDateTime, Format, FormatAlign, FormatBorder, Workbook,
    Worksheet, XlsxError,
};

use super::requirement::{Requirement, stated_nominal};
use super::words;
use crate::inspect::{Characteristic, LimitSource, Unit};
use crate::math::LengthUnit;
use crate::recognize::{Body, Report, Subject};
use crate::step::printable;

/// Each heading with its width. The numbers are those of the form's fields.
const COLUMNS: [(&str, f64); 12] = [
    ("5. Char. No.", 8.0),
    ("6. Reference Location", 22.0),
    ("7. Characteristic Designator", 22.0),
    ("8. Requirement", 36.0),
    ("Nominal", 10.0),
    ("Lower limit", 10.0),
    ("Upper limit", 10.0),
    ("Unit", 6.0),
    ("9. Results", 12.0),
    ("10. Designed / Qualified Tooling", 16.0),
    ("11. Nonconformance Number", 17.0),
    ("12. Additional Data / Comments", 66.0),
];
const RESULTS: u16 = 8;
const HEADINGS: u32 = 6;
/// A comment names so many faces.
const FACES_NAMED: usize = 6;
/// A cell holds 32,767 characters.
const MOST_CHARACTERS: usize = 32_000;

pub(super) fn write(report: &Report, unit: LengthUnit, out: &mut impl Write) -> io::Result<()> {
    out.write_all(&workbook(report, unit).map_err(io::Error::other)?)
}

fn workbook(report: &Report, unit: LengthUnit) -> Result<Vec<u8>, XlsxError> {
    let mut workbook = Workbook::new();
    // With no date of its own, the same plan has the same bytes.
    workbook
        .set_properties(&DocProperties::new().set_creation_datetime(&ExcelDateTime::from_ymd(2000, 1, 1)?));
    let inspected = report.bodies.iter().filter(|body| body.subjects().next().is_some());
    let bodies: Vec<&Body> = inspected.collect();
    for (place, body) in
        (1..).zip(if bodies.is_empty() { report.bodies.iter().take(1).collect() } else { bodies })
    {
        let sheet = workbook.add_worksheet();
        sheet.set_name(if place == 1 { "Form 3".into() } else { format!("Form 3 ({place})") })?;
        write_top(sheet, report, body)?;
        let sizes = body
            .subjects()
            .flat_map(|subject| subject.characteristics.iter().map(move |size| (subject, size)));
        let mut last = HEADINGS;
        for (subject, size) in sizes {
            last += 1;
            write_row(sheet, last, body, subject, size, unit)?;
        }
        mark_failures(sheet, last.max(HEADINGS + 1))?;
    }
    if !report.warnings.is_empty() {
        let sheet = workbook.add_worksheet().set_name("Warnings")?.set_column_width(0, 140)?;
        for (row, warning) in (0..).zip(&report.warnings) {
            sheet.write_string(row, 0, text(warning))?;
        }
    }
    workbook.save_to_buffer()
}

fn text(text: &str) -> String {
    printable(text).chars().take(MOST_CHARACTERS).collect()
}

fn cell() -> Format {
    Format::new().set_border(FormatBorder::Thin).set_align(FormatAlign::Top).set_text_wrap()
}

fn write_top(sheet: &mut Worksheet, report: &Report, body: &Body) -> Result<(), XlsxError> {
    let (heading, title) =
        (cell().set_bold().set_background_color(0x00e6_eaee), Format::new().set_bold().set_font_size(13));
    sheet.write_string_with_format(
        0,
        0,
        "Form 3: Characteristic Accountability, Verification and Compatibility Evaluation",
        &title,
    )?;
    let fields = [
        ("1. Part Number", &body.part_number[..], [0, 2]),
        ("2. Part Name", &body.name, [3, 7]),
        ("3. Serial Number", "", [8, 9]),
        ("4. FAIR Identifier", "", [10, 11]),
    ];
    for (name, value, [from, to]) in fields {
        sheet.merge_range(1, from, 1, to, name, &heading)?.merge_range(
            2,
            from,
            2,
            to,
            &text(value),
            &cell(),
        )?;
    }
    let datums: Vec<&str> = body.datums.iter().map(|datum| &datum.label[..]).collect();
    let facts = [
        Some(format!("From {}, body {}", report.file, body.id)),
        (!datums.is_empty()).then(|| format!("datums {}", datums.join(", "))),
        report.tolerance.map(|class| format!("general tolerances {}", class.name())),
    ];
    sheet.write_string(4, 0, text(&facts.into_iter().flatten().collect::<Vec<_>>().join("; ")))?;
    for (column, (name, width)) in (0..).zip(COLUMNS) {
        sheet.write_string_with_format(HEADINGS, column, name, &heading)?.set_column_width(column, width)?;
    }
    sheet
        .set_row_height(HEADINGS, 48)?
        .set_freeze_panes(HEADINGS + 1, 1)?
        .set_repeat_rows(HEADINGS, HEADINGS)?
        .set_landscape()
        .set_print_fit_to_pages(1, 0);
    Ok(())
}

fn write_row(
    sheet: &mut Worksheet,
    row: u32,
    body: &Body,
    subject: Subject<'_>,
    size: &Characteristic,
    unit: LengthUnit,
) -> Result<(), XlsxError> {
    let format = cell();
    for column in 0..COLUMNS.len() as u16 {
        sheet.write_blank(row, column, &format)?;
    }
    sheet.write_number_with_format(row, 0, size.number as f64, &cell().set_align(FormatAlign::Center))?;
    for (column, value) in
        (4..).zip([Some(stated_nominal(size, body.dimension_of(size))), size.lower, size.upper])
    {
        if let Some(value) = value {
            sheet.write_number_with_format(row, column, words::exact(value, size.unit, unit), &format)?;
        }
    }
    let texts = [
        (1, subject.name.into()),
        (2, size.name.replace('_', " ")),
        (3, Requirement::of(body, size, unit).to_string()),
        (7, if size.unit == Unit::Degree { "deg" } else { unit.name() }.into()),
        (11, comment(subject, size)),
    ];
    for (column, value) in texts {
        sheet.write_string_with_format(row, column, text(&value), &format)?;
    }
    Ok(())
}

fn comment(subject: Subject<'_>, size: &Characteristic) -> String {
    let faces: Vec<String> = size.faces.iter().take(FACES_NAMED).map(ToString::to_string).collect();
    let more = if size.faces.len() > FACES_NAMED { " …" } else { "" };
    let parts = [
        size.limits_from.map(|source| match source {
            LimitSource::File => "limits from the model".into(),
            LimitSource::Rules => "limits from a rule file".into(),
            LimitSource::General => "general tolerance".into(),
        }),
        (!faces.is_empty()).then(|| format!("faces {}{more}", faces.join(" "))),
        subject.status.is_doubtful().then(|| "the network disputes this feature".into()),
        subject.feature.filter(|feature| !feature.flags.is_empty()).map(|feature| feature.flags.join(", ")),
    ];
    parts.into_iter().flatten().collect::<Vec<String>>().join("; ")
}

/// A result turns red if it is a number beyond a limit that its row has.
fn mark_failures(sheet: &mut Worksheet, last: u32) -> Result<(), XlsxError> {
    let first = HEADINGS + 2;
    let (result, lower, upper) = (format!("$I{first}"), format!("$F{first}"), format!("$G{first}"));
    let rule = format!(
        "=AND(ISNUMBER({result}),OR(AND(ISNUMBER({lower}),{result}<{lower}),AND(ISNUMBER({upper}),{result}>{upper})))"
    );
    let red = Format::new().set_font_color(0x009c_0006).set_background_color(0x00ff_c7ce);
    let failure = ConditionalFormatFormula::new().set_rule(&rule[..]).set_format(red);
    sheet.add_conditional_format(HEADINGS + 1, RESULTS, last, RESULTS, &failure).map(|_| ())
}
