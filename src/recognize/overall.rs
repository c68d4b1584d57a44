//! The sizes of a body that belong to no feature.

use crate::graph::Span;
use crate::inspect::Demand;
use crate::rules::{Found, Size};

const NAMES: [&str; 3] = ["length", "width", "height"];

/// The overall sizes that lie between flat faces, unless a feature already inspects them there.
pub(super) fn overall_sizes(spans: [Span; 3], features: &[Found<'_>]) -> Vec<Demand<'static>> {
    let size = |(span, name): (Span, &'static str)| {
        let ends = span.ends?;
        let repeats = |size: &Size<'_>| {
            (size.nominal - span.length).abs() < 1e-6 && ends.iter().all(|end| size.faces.contains(end))
        };
        (!features.iter().flat_map(|feature| &feature.sizes).any(repeats))
            .then(|| Demand::length(name, span.length, ends.into()))
    };
    spans.into_iter().zip(NAMES).filter_map(size).collect()
}
