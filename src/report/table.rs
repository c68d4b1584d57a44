//! Tables for a person to read.

use std::io::{self, Write};

use rustc_hash::FxHashMap;

use crate::recognize::{Body, Feature, Parameter, ParameterValue, Report, Unit};
use crate::rules::format_size;
use crate::step::{EntityId, printable};

/// How many unexplained faces the short table names.
const SHOWN_FACES: usize = 10;

pub(super) fn write(report: &Report, each: bool, out: &mut impl Write) -> io::Result<()> {
    writeln!(out, "{}", printable(&report.file))?;
    for body in &report.bodies {
        writeln!(out, "  {}", heading(body))?;
        if each { write_each(body, out) } else { write_counts(body, out) }?;
        if body.solid && body.features.is_empty() {
            writeln!(out, "    no features")?;
        }
        if body.solid && !body.unexplained.is_empty() {
            let shown = if each { usize::MAX } else { SHOWN_FACES };
            writeln!(
                out,
                "    {}: {}",
                counted(body.unexplained.len(), "unexplained face"),
                ids(&body.unexplained, shown)
            )?;
        }
    }
    writeln!(out)
}

fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

fn heading(body: &Body) -> String {
    let name =
        if body.name.trim().is_empty() { String::new() } else { format!(" \"{}\"", printable(&body.name)) };
    let uses = if body.placements.len() > 1 {
        format!(", used {} times", body.placements.len())
    } else {
        String::new()
    };
    let rules = match body.solid {
        true => format!("rules: {}; sizes in mm", printable(&body.rules.join(", "))),
        false => "an open surface".into(),
    };
    format!("body {}{name}: {}{uses}; {rules}", body.id, counted(body.faces.len(), "face"))
}

fn ids(ids: &[EntityId], shown: usize) -> String {
    let names: Vec<String> = ids.iter().take(shown).map(EntityId::to_string).collect();
    names.join(" ") + if ids.len() > shown { " …" } else { "" }
}

fn write_counts(body: &Body, out: &mut impl Write) -> io::Result<()> {
    for of_kind in body.features.chunk_by(|a, b| a.kind == b.kind) {
        let mut alike: FxHashMap<&str, usize> = FxHashMap::default();
        of_kind.iter().for_each(|feature| *alike.entry(&feature.summary).or_default() += 1);
        let mut rows: Vec<(&str, usize)> = alike.into_iter().collect();
        rows.sort_by_cached_key(|row| (numbers_in(row.0), row.0));
        for (summary, count) in rows {
            let comma = if summary.is_empty() { "" } else { ", " };
            writeln!(out, "  {count:>5} × {}{comma}{}", of_kind[0].kind, printable(summary))?;
        }
    }
    Ok(())
}

/// In thousandths, so that 9.50 sorts before 10.00.
fn numbers_in(summary: &str) -> Vec<u64> {
    let words = summary.split(|c: char| !c.is_ascii_digit() && c != '.');
    words.filter_map(|word| word.parse::<f64>().ok()).map(|number| (number * 1e3).round() as u64).collect()
}

fn write_each(body: &Body, out: &mut impl Write) -> io::Result<()> {
    let width = body.features.iter().map(|feature| feature.name.len()).max().unwrap_or(0);
    for feature in &body.features {
        let (places, sizes): (Vec<_>, Vec<_>) =
            feature.parameters.iter().partition(|p| matches!(p.value, ParameterValue::Vector(_)));
        let lines = [in_words(&sizes), in_words(&places), faces_in_words(feature)];
        for (index, line) in lines.iter().filter(|line| !line.is_empty()).enumerate() {
            writeln!(out, "    {:width$}  {line}", if index == 0 { &feature.name } else { "" })?;
        }
    }
    Ok(())
}

fn in_words(parameters: &[&Parameter]) -> String {
    let describe = |parameter: &&Parameter| {
        let size = |&number: &f64| match parameter.unit {
            Unit::Millimetre => format_size(number, 2),
            Unit::Degree => format_size(number, 0) + "°",
            _ => format_size(number, 0),
        };
        let value = match &parameter.value {
            ParameterValue::Number(number) => size(number),
            ParameterValue::Numbers(numbers) => numbers.iter().map(size).collect::<Vec<_>>().join("/"),
            ParameterValue::Vector(vector) => format!("({})", vector.each_ref().map(size).join(", ")),
            ParameterValue::Flag(flag) => if *flag { "yes" } else { "no" }.into(),
        };
        format!("{} {value}", parameter.name)
    };
    parameters.iter().map(describe).collect::<Vec<_>>().join(", ")
}

fn faces_in_words(feature: &Feature) -> String {
    if feature.roles.is_empty() {
        return format!("faces {}", ids(&feature.faces, usize::MAX));
    }
    let roles = feature.roles.iter().map(|role| format!("{} {}", role.name, ids(&role.faces, usize::MAX)));
    roles.collect::<Vec<_>>().join(", ")
}
