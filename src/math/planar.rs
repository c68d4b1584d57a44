//! Polygons in the plane.

use glam::DVec2;
use i_overlay::core::{fill_rule::FillRule, overlay_rule::OverlayRule};
use i_overlay::float::single::SingleFloatOverlay;

use super::Interval;

/// A closed polygon. Outlines run anticlockwise, holes clockwise.
pub(crate) type Contour = Vec<[f64; 2]>;

pub(crate) fn sides(contour: &[[f64; 2]]) -> impl Iterator<Item = (DVec2, DVec2)> {
    let corners = contour.iter().map(|&corner| DVec2::from(corner));
    corners.clone().zip(corners.cycle().skip(1))
}

pub(crate) fn area(contours: &[Contour]) -> f64 {
    contours.iter().flat_map(|c| sides(c)).map(|(a, b)| a.perp_dot(b) / 2.0).sum()
}

pub(crate) fn intersection(a: &Vec<Contour>, b: &Vec<Contour>) -> Vec<Contour> {
    a.overlay(b, OverlayRule::Intersect, FillRule::NonZero).into_iter().flatten().collect()
}

/// Points spread over the inside on about `lines` × `lines` places, each with the area it stands for.
pub(crate) fn inner_points(contours: &[Contour], lines: usize) -> Vec<(DVec2, f64)> {
    let range = |i: usize| Interval::of(contours.iter().flatten().map(|corner| corner[i]));
    let (across, along) = (range(0), range(1));
    let mut points = Vec::new();
    for x in across.middles(lines) {
        let mut crossings: Vec<f64> = (contours.iter().flat_map(|c| sides(c)))
            .filter(|(a, b)| (a.x <= x) != (b.x <= x))
            .map(|(a, b)| a.y + (b.y - a.y) * (x - a.x) / (b.x - a.x))
            .collect();
        crossings.sort_unstable_by(f64::total_cmp);
        for span in crossings.chunks_exact(2).map(|ends| Interval::new(ends[0], ends[1])) {
            let count = (span.length() / along.length() * lines as f64 - 1e-6).ceil().max(1.0);
            let weight = span.length() / count * across.length() / lines as f64;
            points.extend(span.middles(count as usize).map(|y| (DVec2::new(x, y), weight)));
        }
    }
    points
}

/// The corners of the convex hull, anticlockwise.
pub(crate) fn convex_hull(mut points: Vec<DVec2>) -> Vec<DVec2> {
    points.sort_unstable_by(|a, b| a.x.total_cmp(&b.x).then(a.y.total_cmp(&b.y)));
    let mut hull: Vec<DVec2> = Vec::new();
    for _ in 0..2 {
        let floor = hull.len();
        for &point in &points {
            while let [.., a, b] = hull[floor..]
                && (b - a).perp_dot(point - a) <= 0.0
            {
                hull.pop();
            }
            hull.push(point);
        }
        hull.pop();
        points.reverse();
    }
    hull
}

/// The direction of the long sides of the least rectangle round `points`.
/// Of rectangles with one area, as round a triangle, the narrowest counts.
pub(crate) fn long_direction(points: Vec<DVec2>) -> Option<DVec2> {
    let hull = convex_hull(points);
    let extent = |d: DVec2| Interval::of(hull.iter().map(|p| p.dot(d))).length();
    (hull.iter().zip(hull.iter().cycle().skip(1)))
        .filter_map(|(a, b)| (*b - *a).try_normalize())
        .map(|d| {
            let (along, across) = (extent(d), extent(d.perp()));
            let cost = along * across * along.min(across).powf(1e-3);
            (if along >= across { d } else { d.perp() }, cost)
        })
        .min_by(|a, b| a.1.total_cmp(&b.1))
        .map(|(direction, _)| direction)
}
