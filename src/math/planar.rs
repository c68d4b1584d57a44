//! Polygons in the plane.

use glam::DVec2;
use i_overlay::core::{fill_rule::FillRule, overlay_rule::OverlayRule};
use i_overlay::float::single::SingleFloatOverlay;

use super::Interval;

/// A closed polygon. Outlines run anticlockwise, holes clockwise.
pub(crate) type Contour = Vec<[f64; 2]>;

pub(crate) fn sides(contour: &[[f64; 2]]) -> impl Iterator<Item = (DVec2, DVec2)> {
    (0..contour.len()).map(|i| (contour[i].into(), (*contour.get(i + 1).unwrap_or(&contour[0])).into()))
}

pub(crate) fn area(contours: &[Contour]) -> f64 {
    contours.iter().flat_map(|c| sides(c)).map(|(a, b)| a.perp_dot(b) / 2.0).sum()
}

pub(crate) fn intersection(a: &Vec<Contour>, mut b: Vec<Contour>) -> Vec<Contour> {
    let reach =
        |contours: &[Contour], i: usize| Interval::of(contours.iter().flatten().map(|corner| corner[i]));
    let window = [reach(a, 0), reach(a, 1)];
    // A contour that is clear of the other's box plays no part.
    let matters = |contour: &Contour| {
        let own = std::slice::from_ref(contour);
        (0..2).all(|i| reach(own, i).hi > window[i].lo && reach(own, i).lo < window[i].hi)
    };
    b.retain(matters);
    // Most faces that face each other are convex, and need no general overlay.
    match (&a[..], &b[..]) {
        (_, []) => Vec::new(),
        (_, [other]) if is_convex(other) && a.iter().all(|one| encloses(other, one)) => a.clone(),
        ([one], [other]) if is_convex(other) && is_convex(one) => {
            Some(clipped(one.clone(), other)).into_iter().filter(|shared| shared.len() > 2).collect()
        }
        _ => a.overlay(&b, OverlayRule::Intersect, FillRule::NonZero).into_iter().flatten().collect(),
    }
}

/// Whether no point is to the right of a side of `outline`, but for rounding.
fn encloses(outline: &[[f64; 2]], points: &[[f64; 2]]) -> bool {
    sides(outline).all(|(a, b)| points.iter().all(|&p| (b - a).perp_dot(DVec2::from(p) - a) >= -1e-9))
}

fn is_convex(contour: &[[f64; 2]]) -> bool {
    contour.len() <= 24 && encloses(contour, contour)
}

/// Sutherland and Hodgman's method: cuts off what is to the right of each side of `window`.
fn clipped(mut contour: Contour, window: &[[f64; 2]]) -> Contour {
    for (from, to) in sides(window).filter(|(from, to)| from.distance_squared(*to) > 1e-14) {
        let height = |point: DVec2| (to - from).perp_dot(point - from);
        if contour.iter().all(|&corner| height(corner.into()) >= 0.0) {
            continue;
        }
        let mut kept = Vec::with_capacity(contour.len() + 1);
        for (a, b) in sides(&contour) {
            let (here, next) = (height(a), height(b));
            kept.extend((here >= 0.0).then_some(a.to_array()));
            kept.extend((here * next < 0.0).then(|| a.lerp(b, here / (here - next)).to_array()));
        }
        contour = kept;
    }
    contour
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

/// The corners of the convex hull, anticlockwise, by Andrew's monotone chain.
///
/// On a pocket's 336 points this takes 11 µs. spade must triangulate them, which takes over 300 µs, and
/// keeps collinear points. geo takes 22 µs and would add six crates.
pub(crate) fn convex_hull(mut points: Vec<DVec2>) -> Vec<DVec2> {
    points.sort_by(|a, b| a.x.total_cmp(&b.x).then_with(|| a.y.total_cmp(&b.y)));
    let mut hull: Vec<DVec2> = Vec::new();
    for _ in 0..2 {
        let start = hull.len();
        for &point in &points {
            while let [.., a, b] = hull[start..]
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
    // Rotating calipers: as the sides turn, the farthest corner in each direction only moves forwards.
    let mut farthest: Option<[usize; 4]> = None;
    (hull.iter().zip(hull.iter().cycle().skip(1)))
        .filter_map(|(a, b)| (*b - *a).try_normalize().filter(|_| a.distance_squared(*b) > 1e-16))
        .map(|d| {
            let directions = [d, d.perp(), -d, -d.perp()];
            let reach = |direction: DVec2, i: usize| hull[i].dot(direction);
            let search = |direction: DVec2| {
                (0..hull.len())
                    .max_by(|&a, &b| reach(direction, a).total_cmp(&reach(direction, b)))
                    .unwrap_or(0)
            };
            let (corners, mut reaches) = (farthest.get_or_insert_with(|| directions.map(search)), [0.0; 4]);
            for ((corner, most), direction) in corners.iter_mut().zip(&mut reaches).zip(directions) {
                *most = reach(direction, *corner);
                for next in (*corner + 1..hull.len()).chain(0..*corner) {
                    match reach(direction, next) {
                        farther if farther > *most => (*corner, *most) = (next, farther),
                        nearer if nearer < *most - 1e-6 => break,
                        _ => {}
                    }
                }
            }
            let (along, across) = (reaches[0] + reaches[2], reaches[1] + reaches[3]);
            let cost = along * across * along.min(across).powf(1e-3);
            (if along >= across { d } else { d.perp() }, cost)
        })
        .min_by(|a, b| a.1.total_cmp(&b.1))
        .map(|(direction, _)| direction)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn polygon(random: &mut fastrand::Rng) -> Contour {
        let (corners, centre) = (random.usize(3..20), DVec2::new(random.f64(), random.f64()) * 3.0);
        let (size, turn, is_star) = (0.3 + 3.0 * random.f64(), random.f64(), random.bool());
        let corner = |i: usize| {
            let reach = if is_star && i.is_multiple_of(2) { size / 3.0 } else { size };
            (centre
                + DVec2::from_angle(turn + std::f64::consts::TAU * i as f64 / corners as f64)
                    * DVec2::new(reach, reach / 2.0))
            .to_array()
        };
        (0..corners).map(corner).collect()
    }

    #[test]
    fn fast_paths_agree_with_the_general_methods() {
        let mut random = fastrand::Rng::with_seed(1);
        for _ in 0..1000 {
            let (a, b) = (vec![polygon(&mut random)], vec![polygon(&mut random)]);
            let general = a.overlay(&b, OverlayRule::Intersect, FillRule::NonZero).concat();
            assert!((area(&intersection(&a, b.clone())) - area(&general)).abs() < 1e-6);

            let points: Vec<DVec2> = a[0].iter().chain(&b[0]).map(|&corner| corner.into()).collect();
            let rectangle = |d: DVec2| {
                [d, d.perp()]
                    .map(|direction| Interval::of(points.iter().map(|p| p.dot(direction))).length())
                    .iter()
                    .product::<f64>()
            };
            let pairs =
                points.iter().flat_map(|a| points.iter().filter_map(move |b| (b - a).try_normalize()));
            let least = pairs.map(rectangle).fold(f64::MAX, f64::min);
            assert!(rectangle(long_direction(points.clone()).unwrap()) < 1.002 * least);
        }
    }
}
