//! One page that holds its data, its viewer and its styles.

mod changes;
mod data;
mod geometry;

use std::io::{self, Write};

use crate::math::LengthUnit;
use crate::recognize::Report;
use crate::revision::{Change, Diff};

const PAGE: &str = include_str!("viewer/page.html");
const STYLE: &str = include_str!("viewer/page.css");
const SCRIPTS: [&str; 14] = [
    include_str!("viewer/vectors.js"),
    include_str!("viewer/part.js"),
    include_str!("viewer/stance.js"),
    include_str!("viewer/camera.js"),
    include_str!("viewer/palette.js"),
    include_str!("viewer/colours.js"),
    include_str!("viewer/thickness.js"),
    include_str!("viewer/scene.js"),
    include_str!("viewer/list.js"),
    include_str!("viewer/datums.js"),
    include_str!("viewer/details.js"),
    include_str!("viewer/balloons.js"),
    include_str!("viewer/sheet.js"),
    include_str!("viewer/main.js"),
];

pub(super) fn write(report: &Report, unit: LengthUnit, out: &mut impl Write) -> io::Result<()> {
    write_page(&data::Page::of(report, unit)?, out)
}

/// `remarks` stand where a part's warnings do.
pub(super) fn write_changes(
    diff: &Diff,
    reports: [&Report; 2],
    remarks: &[String],
    describe: &dyn Fn(&Change) -> String,
    unit: LengthUnit,
    out: &mut impl Write,
) -> io::Result<()> {
    write_page(&data::Page::of_changes(diff, reports, remarks, describe, unit)?, out)
}

fn write_page(page: &data::Page<'_>, out: &mut impl Write) -> io::Result<()> {
    // With no `<` in it, nothing from the file can end the script element.
    let data = serde_json::to_string(page)?.replace('<', "\\u003c");
    for line in PAGE.lines() {
        match line.trim() {
            "<!-- style -->" => writeln!(out, "<style>\n{STYLE}</style>"),
            "<!-- data -->" => writeln!(out, "<script id=\"data\" type=\"application/json\">{data}</script>"),
            "<!-- scripts -->" => {
                SCRIPTS.iter().try_for_each(|script| writeln!(out, "<script>\n{script}</script>"))
            }
            _ => writeln!(out, "{line}"),
        }?;
    }
    Ok(())
}
