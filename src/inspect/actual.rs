//! What the geometry gives for one of the file's dimensions.

use std::f64::consts::PI;

use glam::DVec3;

use crate::graph::{Aag, PatchId};
use crate::math::angle_between;
use crate::step::Dimension;

/// Of a pattern, so many faces at each end are tried.
const MOST_TRIED: usize = 32;
/// The sine of the angle within which two directions are parallel, or square to each other.
const ALIGNMENT: f64 = 1e-5;

/// One way to read a dimension on its faces. In mm or degrees.
#[derive(Clone, Copy)]
pub(super) struct Reading {
    pub value: f64,
    /// The direction of a distance.
    pub along: Option<DVec3>,
}

/// The share of a dimension that is the radius, if it is a radius or a diameter.
pub(super) fn radius_share(name: &str) -> Option<f64> {
    [("radius", 1.0), ("diameter", 0.5)].into_iter().find(|(end, _)| name.ends_with(end)).map(|round| round.1)
}

/// The reading that is nearest to `stated`. `ends` are the same list twice for a size.
pub(super) fn nearest_reading(
    graph: &Aag<'_>,
    dimension: &Dimension,
    ends: [&[PatchId]; 2],
    stated: f64,
) -> Option<Reading> {
    let [near, far] = ends.map(|end| &end[..end.len().min(MOST_TRIED)]);
    let pairs = || near.iter().flat_map(|&a| far.iter().filter(move |&&b| a != b).map(move |&b| (a, b)));
    let plain = |value: f64| Reading { value, along: None };
    let readings: Vec<Reading> = match radius_share(&dimension.name) {
        _ if dimension.is_angle() => {
            let of_cones =
                near.iter().filter_map(|&id| graph.cone_angle(id)).flat_map(|angle| [angle, angle / 2.0]);
            let between =
                pairs().filter_map(|(a, b)| Some(angle_between(direction(graph, a)?, direction(graph, b)?)));
            let mut angles: Vec<f64> = of_cones
                .chain(between.flat_map(|angle| [angle, PI - angle, (PI / 2.0 - angle).abs()]))
                .collect();
            angles.extend(
                angles.clone().iter().filter(|_| dimension.ends.is_some()).map(|angle| 2.0 * PI - angle),
            );
            angles.into_iter().map(|angle| plain(angle.to_degrees())).collect()
        }
        Some(share) => near
            .iter()
            .filter_map(|&id| graph.patch(id).ball_radius)
            .map(|radius| plain(radius.abs() / share))
            .collect(),
        None if dimension.name == "curve_length" => Vec::new(),
        None => pairs().flat_map(|(a, b)| distances(graph, a, b)).collect(),
    };
    readings.into_iter().min_by(|a, b| (a.value - stated).abs().total_cmp(&(b.value - stated).abs()))
}

fn direction(graph: &Aag<'_>, id: PatchId) -> Option<DVec3> {
    graph.plane_normal(id).or_else(|| Some(graph.axis(id)?.direction))
}

/// Between parallel planes, a plane and an axis, or parallel axes. That of two axes may also be meant
/// along one of the body's main directions. A distance may be to a cylinder's near or far side, as
/// the length of a slot with round ends is.
fn distances(graph: &Aag<'_>, a: PatchId, b: PatchId) -> Vec<Reading> {
    let point = |id: PatchId| graph.axis(id).map_or(graph.patch(id).centroid, |axis| axis.origin);
    let (Some(first), Some(second)) = (direction(graph, a), direction(graph, b)) else { return Vec::new() };
    let (offset, is_parallel) = (point(b) - point(a), first.cross(second).length() < ALIGNMENT);
    let ways = match [a, b].map(|id| graph.plane_normal(id)) {
        [Some(normal), Some(_)] if is_parallel => vec![normal],
        [Some(normal), None] | [None, Some(normal)] if first.dot(second).abs() < ALIGNMENT => vec![normal],
        [None, None] if is_parallel => {
            let main = graph.overall_size().into_iter().flatten().map(|span| span.direction);
            let square = main.filter(|way| way.dot(first).abs() < ALIGNMENT);
            square.chain(offset.reject_from(first).try_normalize()).collect()
        }
        [None, None] => first.cross(second).try_normalize().into_iter().collect(),
        _ => Vec::new(),
    };
    let radii: f64 = [a, b].iter().filter_map(|&id| graph.patch(id).ball_radius).map(f64::abs).sum();
    let readings = |way: DVec3| {
        [0.0, radii, -radii].map(|by| Reading { value: offset.dot(way).abs() + by, along: Some(way) })
    };
    ways.into_iter().flat_map(readings).collect()
}
