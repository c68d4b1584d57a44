//! What is left to do when all bodies of a file are done.

use super::options::{OVERALL, Options};
use super::results::{Body, Report, Subject};
use super::revisions;
use crate::inspect::Reach;
use crate::math::format_number;
use crate::step::printable;

/// How many features that cannot be reached a warning names.
const NAMED: usize = 8;

/// Numbers the characteristics, drops what is not wanted, and warns of what is missing
/// or out of reach.
pub(super) fn finish(report: &mut Report, options: &Options) {
    revisions::number(report, options.earlier.as_ref());
    report.only_changed = options.only_changed;
    for body in &mut report.bodies {
        body.features.retain(|feature| options.reports(&feature.kind));
        body.characteristics.retain(|_| options.reports(OVERALL));
        if options.only_changed {
            body.characteristics.retain(|size| size.changed);
            body.features.iter_mut().for_each(|feature| feature.characteristics.retain(|size| size.changed));
            body.features.retain(|feature| !feature.characteristics.is_empty());
        }
        let of_features = body.features.iter().flat_map(|feature| &feature.warnings);
        let warnings = body
            .stopped
            .iter()
            .chain(&body.warnings)
            .chain(of_features)
            .cloned()
            .chain(out_of_reach(body, options));
        let title = format!("body {} \"{}\"", body.id, printable(&body.name));
        report.warnings.extend(warnings.map(|warning| format!("{title}: {warning}")));
    }
}

fn out_of_reach(body: &Body, options: &Options) -> Option<String> {
    let is_missed = |subject: &Subject<'_>| subject.probes.is_some_and(|probes| probes.reach != Reach::Full);
    let datums = body
        .datums
        .iter()
        .filter(|datum| datum.probes.as_ref().is_some_and(|probes| probes.reach != Reach::Full));
    let names: Vec<String> = (datums.map(|datum| format!("datum {}", printable(&datum.label))))
        .chain(body.subjects().filter(is_missed).map(|subject| subject.name.into()))
        .collect();
    let ball = format_number(options.probe.filter(|_| !names.is_empty())?);
    let more = if names.len() > NAMED { format!(" and {} more", names.len() - NAMED) } else { String::new() };
    Some(format!("a {ball} mm ball cannot reach all of {}{more}", names[..names.len().min(NAMED)].join(", ")))
}
