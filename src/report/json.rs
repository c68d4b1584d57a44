//! One line of JSON for each file.

use std::io::{self, Write};

use serde::Serialize;

use crate::recognize::{ReadError, Report};

const VERSION: u32 = 1;

#[derive(Serialize)]
#[serde(untagged)]
enum Line<'a> {
    Read {
        version: u32,
        coordinates: &'static str,
        #[serde(flatten)]
        report: &'a Report,
    },
    Failed {
        version: u32,
        file: &'a str,
        error: &'a str,
    },
}

pub(super) fn write(outcome: &Result<Report, ReadError>, out: &mut impl Write) -> io::Result<()> {
    let line = match outcome {
        Ok(report) => Line::Read { version: VERSION, coordinates: "part", report },
        Err(error) => Line::Failed { version: VERSION, file: &error.file, error: &error.cause },
    };
    serde_json::to_writer(&mut *out, &line)?;
    writeln!(out)
}
