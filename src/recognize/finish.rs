//! What is left to do when all bodies of a file are done.

use super::options::Options;
use super::results::{Body, Report};
use crate::inspect::Reach;
use crate::math::format_number;
use crate::step::printable;

/// How many features that cannot be reached a warning names.
const NAMED: usize = 8;

/// Numbers the characteristics, drops the kinds that are not wanted, and warns of what is missing
/// or out of reach.
pub(super) fn finish(report: &mut Report, options: &Options) {
    let features = report.bodies.iter_mut().flat_map(|body| &mut body.features);
    features
        .flat_map(|feature| &mut feature.characteristics)
        .zip(1..)
        .for_each(|(size, number)| size.number = number);
    for body in &mut report.bodies {
        body.features.retain(|feature| options.reports(&feature.kind));
        let of_features = body.features.iter().flat_map(|feature| &feature.warnings);
        let warnings = body.stopped.iter().chain(of_features).cloned().chain(out_of_reach(body, options));
        let title = format!("body {} \"{}\"", body.id, printable(&body.name));
        report.warnings.extend(warnings.map(|warning| format!("{title}: {warning}")));
    }
}

fn out_of_reach(body: &Body, options: &Options) -> Option<String> {
    let probed = body.features.iter().filter_map(|feature| Some((feature, feature.probes.as_ref()?)));
    let names: Vec<&str> =
        probed.filter(|own| own.1.reach != Reach::Full).map(|own| own.0.name.as_str()).collect();
    let ball = format_number(options.probe.filter(|_| !names.is_empty())?);
    let more = if names.len() > NAMED { format!(" and {} more", names.len() - NAMED) } else { String::new() };
    Some(format!("a {ball} mm ball cannot reach all of {}{more}", names[..names.len().min(NAMED)].join(", ")))
}
