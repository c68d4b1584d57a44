//! Tables for a person to read.

use std::io::{self, Write};

use super::{making, rows, words};
use crate::math::{LengthUnit, counted};
use crate::recognize::{
    Body, DatumFeature, DatumSource, Feature, Parameter, ParameterValue, Report, Status, Subject,
};
use crate::step::{EntityId, printable};

/// How many doubtful features, or faces in a line, the short table names.
const SHOWN: usize = 10;

pub(super) fn write(report: &Report, each: bool, unit: LengthUnit, out: &mut impl Write) -> io::Result<()> {
    writeln!(out, "{}", printable(&report.file))?;
    for body in &report.bodies {
        writeln!(out, "  {}", heading(body, each, unit))?;
        if each { write_each(body, unit, out) } else { write_counts(body, unit, out) }?;
        if body.solid && body.features.is_empty() {
            writeln!(out, "    no features")?;
        }
        let making = making::of_body(body, if each { usize::MAX } else { making::FEW_SETUPS }, unit);
        for line in making.into_iter().chain(datums_and_pmi(body)) {
            writeln!(out, "    {line}")?;
        }
        write_advice(body, unit, out)?;
        if body.is_in_doubt() {
            write_doubts(body, if each { usize::MAX } else { SHOWN }, unit, out)?;
        }
    }
    writeln!(out)
}

fn datums_and_pmi(body: &Body) -> Option<String> {
    let datum = |datum: &DatumFeature| match datum.source {
        DatumSource::File => printable(&datum.label),
        _ => format!("{} {}", datum.label, ids(&datum.faces, SHOWN)),
    };
    let datums = body.datums.iter().map(datum).collect::<Vec<_>>().join(", ");
    let counts = body.pmi.as_ref().map(|pmi| {
        let [dimensions, tolerances] =
            [(pmi.dimensions.len(), "dimension"), (pmi.tolerances.len(), "geometric tolerance")]
                .map(|(count, noun)| counted(count, noun));
        format!("the file's own: {dimensions}, {tolerances}")
    });
    let parts: Vec<String> =
        counts.into_iter().chain((!datums.is_empty()).then(|| format!("datums {datums}"))).collect();
    (!parts.is_empty()).then(|| parts.join("; "))
}

fn write_doubts(body: &Body, shown: usize, unit: LengthUnit, out: &mut impl Write) -> io::Result<()> {
    writeln!(out, "    worth a second look:")?;
    if !body.stopped.is_empty() {
        writeln!(out, "      features may be missing, as a rule was stopped; see the warning")?;
    }
    for feature in body.doubtful().take(shown) {
        let summary = printable(&feature.summary_in(unit));
        let doubts: Vec<String> =
            flags_in_words(feature, shown).into_iter().chain(dispute_in_words(feature, shown)).collect();
        writeln!(out, "      {} ({summary}) {}", feature.name, doubts.join("; it "))?;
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

fn flags_in_words(feature: &Feature, shown: usize) -> Option<String> {
    let flags = printable(&feature.flags.join(", "));
    (!feature.flags.is_empty()).then(|| format!("is flagged \"{flags}\" at {}", ids(&feature.faces, shown)))
}

fn dispute_in_words(feature: &Feature, shown: usize) -> Option<String> {
    Some(match (feature.check.status, &feature.check.other_reading) {
        (Status::ModelOnly, _) => format!("is seen only by the network: {}", ids(&feature.faces, shown)),
        (Status::Disputed, Some(other)) => {
            format!(
                "is disputed at {}; the network sees {}",
                ids(&feature.check.faces, shown),
                printable(&other.summary)
            )
        }
        _ => return None,
    })
}

fn write_advice(body: &Body, unit: LengthUnit, out: &mut impl Write) -> io::Result<()> {
    let chosen =
        body.features.iter().filter(|feature| feature.check.advised && !feature.check.status.is_doubtful());
    for (feature, other) in
        chosen.filter_map(|feature| Some((feature, feature.check.other_reading.as_ref()?)))
    {
        let (summary, other) = (printable(&feature.summary_in(unit)), printable(&other.summary));
        writeln!(
            out,
            "    the network chose {} ({summary}); geometry alone would give {other}",
            feature.name
        )?;
    }
    Ok(())
}

fn heading(body: &Body, with_positions: bool, unit: LengthUnit) -> String {
    let name =
        if body.name.trim().is_empty() { String::new() } else { format!(" \"{}\"", printable(&body.name)) };
    let uses = if body.placements.len() > 1 {
        format!(", used {} times", body.placements.len())
    } else {
        String::new()
    };
    let positions = if with_positions { "; positions in the part's own coordinates" } else { "" };
    let rules = match body.solid {
        true => format!("rules: {}; sizes in {}{positions}", printable(&body.rules.join(", ")), unit.name()),
        false => "an open surface".into(),
    };
    let size = body.size.map(|size| format!(", {}", size.map(|size| unit.format(size)).join(" × ")));
    let size = size.unwrap_or_default();
    let file = body.file.as_ref().map(|file| format!(" in {}", printable(file))).unwrap_or_default();
    format!("body {}{name}{file}: {}{size}{uses}; {rules}", body.id, counted(body.faces.len(), "face"))
}

fn ids(ids: &[EntityId], shown: usize) -> String {
    let names: Vec<String> = ids.iter().take(shown).map(EntityId::to_string).collect();
    names.join(" ") + if ids.len() > shown { " …" } else { "" }
}

fn write_counts(body: &Body, unit: LengthUnit, out: &mut impl Write) -> io::Result<()> {
    let features: Vec<&Feature> = body.features.iter().collect();
    for row in rows::gather(&features, unit, |_| ()) {
        let comma = if row.summary.is_empty() { "" } else { ", " };
        writeln!(out, "  {:>5} × {}{comma}{}", row.members.len(), row.kind, printable(&row.summary))?;
    }
    Ok(())
}

fn write_each(body: &Body, unit: LengthUnit, out: &mut impl Write) -> io::Result<()> {
    let width = body.features.iter().map(|feature| feature.name.len()).max().unwrap_or(0);
    let features: Vec<&Feature> = body.features.iter().collect();
    for feature in rows::in_table_order(&features).into_iter().map(|place| features[place]) {
        let (places, sizes): (Vec<_>, Vec<_>) = feature
            .parameters
            .iter()
            .partition(|p| matches!(p.value, ParameterValue::Vector(_) | ParameterValue::Vectors(_)));
        let lines = [
            in_words(&sizes, unit),
            feature.class.iter().map(|class| format!("class {}", printable(class))).collect(),
            in_words(&places, unit),
            making::of_feature(body, feature).unwrap_or_default(),
            plan_in_words(feature.subject(), unit),
            faces_in_words(feature),
        ];
        for (index, line) in lines.iter().filter(|line| !line.is_empty()).enumerate() {
            writeln!(out, "    {:width$}  {line}", if index == 0 { &feature.name } else { "" })?;
        }
    }
    if let Some(overall) = body.overall() {
        writeln!(out, "    {:width$}  {}", overall.name, plan_in_words(overall, unit))?;
    }
    Ok(())
}

fn in_words(parameters: &[&Parameter], unit: LengthUnit) -> String {
    let describe = |parameter: &&Parameter| format!("{} {}", parameter.name, words::value(parameter, unit));
    parameters.iter().map(describe).collect::<Vec<_>>().join(", ")
}

fn plan_in_words(subject: Subject<'_>, unit: LengthUnit) -> String {
    let sizes = subject.characteristics.iter().map(|size| {
        let limits = words::limits(size, unit).map(|limits| format!(" {limits}"));
        format!("no. {} {}{}", size.number, size.name, limits.unwrap_or_default())
    });
    let parts: Vec<String> = sizes.chain(subject.probes.map(|probes| words::probes(probes, unit))).collect();
    if parts.is_empty() { String::new() } else { format!("inspect {}", parts.join(", ")) }
}

fn faces_in_words(feature: &Feature) -> String {
    if feature.roles.is_empty() {
        return format!("faces {}", ids(&feature.faces, usize::MAX));
    }
    let roles = feature.roles.iter().map(|role| format!("{} {}", role.name, ids(&role.faces, usize::MAX)));
    roles.collect::<Vec<_>>().join(", ")
}
