//! Tables for a person to read.

use std::io::{self, Write};

use rustc_hash::FxHashMap;

use crate::recognize::{Body, Feature, Parameter, ParameterValue, Report, Status, Unit};
use crate::rules::format_size;
use crate::step::{EntityId, printable};

/// How many doubtful features, or faces in a line, the short table names.
const SHOWN: usize = 10;

pub(super) fn write(report: &Report, each: bool, out: &mut impl Write) -> io::Result<()> {
    writeln!(out, "{}", printable(&report.file))?;
    for body in &report.bodies {
        writeln!(out, "  {}", heading(body))?;
        if each { write_each(body, out) } else { write_counts(body, out) }?;
        if body.solid && body.features.is_empty() {
            writeln!(out, "    no features")?;
        }
        if body.is_in_doubt() {
            write_doubts(body, if each { usize::MAX } else { SHOWN }, out)?;
        }
    }
    writeln!(out)
}

fn write_doubts(body: &Body, shown: usize, out: &mut impl Write) -> io::Result<()> {
    writeln!(out, "    worth a second look:")?;
    for feature in body.doubtful().take(shown) {
        let words = |class: &String| printable(class).replace('_', " ");
        let (why, faces) = match (feature.check.status, &feature.check.model_class) {
            (Status::ModelOnly, _) => ("is seen only by the network:".into(), &feature.faces),
            (_, Some(class)) => {
                (format!("is disputed; the network sees {} at", words(class)), &feature.check.faces)
            }
            (_, None) => {
                ("is disputed; rules and network are not of one mind at".into(), &feature.check.faces)
            }
        };
        writeln!(
            out,
            "      {} ({}) {why} {}",
            feature.name,
            printable(&feature.summary),
            ids(faces, shown)
        )?;
    }
    if let Some(more @ 1..) = body.doubtful().count().checked_sub(shown) {
        writeln!(out, "      and {more} more, which --list shows")?;
    }
    if !body.unexplained.is_empty() {
        writeln!(
            out,
            "      {}: {}",
            counted(body.unexplained.len(), "unexplained face"),
            ids(&body.unexplained, shown)
        )?;
    }
    Ok(())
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
        let (places, sizes): (Vec<_>, Vec<_>) = feature
            .parameters
            .iter()
            .partition(|p| matches!(p.value, ParameterValue::Vector(_) | ParameterValue::Vectors(_)));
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
        let triple = |vector: &[f64; 3]| format!("({})", vector.each_ref().map(size).join(", "));
        let value = match &parameter.value {
            ParameterValue::Number(number) => size(number),
            ParameterValue::Numbers(numbers) => numbers.iter().map(size).collect::<Vec<_>>().join("/"),
            ParameterValue::Vector(vector) => triple(vector),
            ParameterValue::Vectors(vectors) => vectors.iter().map(triple).collect::<Vec<_>>().join(" or "),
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
