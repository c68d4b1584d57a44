//! The differences between two revisions, as a table, as JSON and as a page.

use std::io::{self, Write};

use serde::Serialize;
use serde_json::Value;

use super::{html, words};
use crate::inspect::Unit;
use crate::math::{LengthUnit, counted, format_number};
use crate::recognize::Report;
use crate::revision::{Change, ChangeKind, Diff, Movement};
use crate::step::printable;

impl Diff {
    /// Writes one line of JSON, in mm.
    ///
    /// # Errors
    ///
    /// Those of `out`.
    pub fn write_json(&self, out: &mut impl Write) -> io::Result<()> {
        #[derive(Serialize)]
        struct Line<'a> {
            version: u32,
            #[serde(flatten)]
            diff: &'a Diff,
        }
        serde_json::to_writer(&mut *out, &Line { version: 1, diff: self })?;
        writeln!(out)
    }

    /// Writes a table for a person. `reports` are the old and the new one, if they are at hand. A size that
    /// is in neither has no known unit, and is written as in the JSON.
    ///
    /// # Errors
    ///
    /// Those of `out`.
    pub fn write_table(
        &self,
        reports: [Option<&Report>; 2],
        unit: LengthUnit,
        out: &mut impl Write,
    ) -> io::Result<()> {
        let unit = if reports.iter().all(Option::is_some) { unit } else { LengthUnit::Millimetre };
        let count =
            if self.changes.is_empty() { "no changes".into() } else { counted(self.changes.len(), "change") };
        writeln!(
            out,
            "{}",
            printable(&format!("{} → {}: {count}; sizes in {}", self.old, self.new, unit.name()))
        )?;
        for remark in self.remarks(unit) {
            writeln!(out, "  {}", printable(&remark))?;
        }
        let name = |change: &Change| match (&change.old, &change.new) {
            (Some(old), Some(new)) if old != new => format!("{old} → {new}"),
            (old, new) => old.clone().or(new.clone()).unwrap_or_default(),
        };
        let width = self.changes.iter().map(|change| name(change).chars().count()).max().unwrap_or(0);
        for of_body in self.changes.chunk_by(|a, b| a.body == b.body) {
            if self.bodies.len() > 1 {
                writeln!(out, "  body \"{}\"", printable(&of_body[0].body))?;
            }
            for change in of_body {
                let line = format!(
                    "    {:8} {:width$}  {}",
                    change.change.name(),
                    name(change),
                    in_words(change, reports, unit)
                );
                writeln!(out, "{}", printable(line.trim_end()))?;
            }
        }
        Ok(())
    }

    /// Writes a page that shows both revisions, with the changes coloured. `reports` are those that were compared.
    ///
    /// # Errors
    ///
    /// Those of `out`; or if they were not read as [`Format::Html`](crate::Format::prepare) needs.
    pub fn write_page(
        &self,
        reports: [&Report; 2],
        unit: LengthUnit,
        out: &mut impl Write,
    ) -> io::Result<()> {
        let describe = |change: &Change| in_words(change, reports.map(Some), unit);
        html::write_changes(self, reports, &self.remarks(unit), &describe, unit, out)
    }

    fn remarks(&self, unit: LengthUnit) -> Vec<String> {
        let movement = |Movement { body, angle, axis, shift }: &Movement| {
            let what =
                if self.bodies.len() > 1 { format!("the body \"{body}\"") } else { "the whole part".into() };
            let turn = format!(
                "turned by {}° about {} and ",
                format_number(*angle),
                words::triple(axis, Unit::None, unit)
            );
            let turn = if *angle > 0.0 { &turn } else { "" };
            format!(
                "{what} has been {turn}shifted by {}, which is no change",
                words::triple(shift, Unit::Millimetre, unit)
            )
        };
        self.movements.iter().map(movement).chain(self.notes.iter().cloned()).collect()
    }
}

fn in_words(change: &Change, reports: [Option<&Report>; 2], unit: LengthUnit) -> String {
    let feature = |side: usize| {
        let (body, feature) = change.sides[side]?;
        reports[side]?.bodies.get(body)?.features.get(feature?)
    };
    let features: Vec<_> = [0, 1].into_iter().filter_map(feature).collect();
    match (change.change, change.shift, features.first()) {
        _ if change.kind == "body" => return "a whole body".into(),
        (_, Some(shift), _) if shift == [0.0; 3] => return "turned".into(),
        (_, Some(shift), _) => return format!("by {}", words::triple(&shift, Unit::Millimetre, unit)),
        (ChangeKind::Added | ChangeKind::Removed, _, Some(feature)) if change.kind != "tolerance" => {
            return feature.summary_in(unit);
        }
        _ => {}
    }
    let unit_of = |name: &str| match &change.kind[..] {
        "tolerance" if change.old.iter().chain(&change.new).any(|own| own.ends_with("angle")) => Unit::Degree,
        "tolerance" | "overall" => Unit::Millimetre,
        _ => features
            .iter()
            .flat_map(|own| &own.parameters)
            .find(|own| own.name == name)
            .map_or(Unit::None, |own| own.unit),
    };
    let size = |(name, values): (&String, &[Value; 2])| {
        let [old, new] = values.each_ref().map(|value| value_in_words(value, unit_of(name), unit));
        format!("{} {old} → {new}", name.replace('_', " "))
    };
    change.sizes.iter().map(size).collect::<Vec<_>>().join(", ")
}

fn value_in_words(value: &Value, of: Unit, unit: LengthUnit) -> String {
    match value {
        Value::Number(number) => words::size(number.as_f64().unwrap_or_default(), of, unit),
        Value::Bool(flag) => if *flag { "yes" } else { "no" }.into(),
        Value::String(text) => text.replace('_', " "),
        Value::Array(items) if !items.is_empty() => {
            items.iter().map(|item| value_in_words(item, of, unit)).collect::<Vec<_>>().join("/")
        }
        _ => "none".into(),
    }
}
