//! A stretch of a curve between two vertices.

use std::f64::consts::{PI, TAU};

use glam::{DVec2, DVec3};

use super::curve::{Curve, CurveKind};
use super::recover;
use super::spline::Knots;
use crate::math::{Aabb, Axis, Interval, angle_between};

/// How far a chord may stray from a circle, in mm.
const MOST_SAG: f64 = 0.01;
/// The most that a free curve may turn between two nodes, in radians.
const MOST_TURN: f64 = 0.2;

/// No vertex is taken to be more exact than this, in mm.
const LEAST_SURE_ERROR: f64 = 1e-6;

#[derive(Clone, Debug)]
pub(crate) struct Edge {
    curve: Curve,
    /// Parameters and points from start to end. Each odd node is halfway between its neighbours.
    nodes: Vec<(f64, DVec3)>,
    /// The first and the last of those points, at hand.
    corners: [DVec3; 2],
    pub length: f64,
    /// For an ellipse: the unit vector at the middle parameter, and the cosine of half the span.
    arc: (DVec2, f64),
}

/// Where an edge begins and ends, and which way it runs between.
#[derive(Clone, Copy)]
pub(super) struct Ends {
    pub start: DVec3,
    pub end: DVec3,
    /// The edge goes all the way round.
    pub closed: bool,
    /// The edge runs the way of its curve.
    pub forward: bool,
}

impl Edge {
    pub(super) fn straight(start: DVec3, end: DVec3) -> Self {
        let length = start.distance(end);
        let line = Axis { origin: start, direction: (end - start).normalize_or(DVec3::X) };
        let nodes = vec![(0.0, start), (length / 2.0, start.midpoint(end)), (length, end)];
        Self { curve: Curve::Line(line), nodes, corners: [start, end], length, arc: Default::default() }
    }

    /// Vertices less than `gap` apart may be out of order on the curve, unless both lie on it so exactly
    /// that their order is sure.
    pub(super) fn on_curve(curve: Curve, ends: Ends, gap: f64) -> Self {
        let (mut from, mut to) = (curve.locate(ends.start), curve.locate(ends.end));
        let sign = if ends.forward { 1.0 } else { -1.0 };
        match (curve.cycle(), curve.domain()) {
            (Some(cycle), _) if ends.closed => to = from + sign * cycle,
            (Some(cycle), _) => {
                let mut span = (sign * (to - from)).rem_euclid(cycle);
                let apart = ends.start.distance(ends.end);
                let error = || curve.point(from).distance(ends.start).max(curve.point(to).distance(ends.end));
                if span > cycle / 2.0 && apart < gap && apart < 20.0 * error().max(LEAST_SURE_ERROR) {
                    span -= cycle;
                }
                to = from + sign * span;
            }
            (None, Some(domain)) if ends.closed => {
                (from, to) = (domain.at(0.5 - sign / 2.0), domain.at(0.5 + sign / 2.0));
            }
            _ => {}
        }
        let edge = Self::between(curve, from, to);
        match edge.curve {
            Curve::Spline { .. } => edge.simplified(),
            _ => edge,
        }
    }

    pub(super) fn between(curve: Curve, from: f64, to: f64) -> Self {
        let range = Interval::of([from, to]);
        let nodes: Vec<(f64, DVec3)> = match &curve {
            Curve::Line(_) => return Self::straight(curve.point(from), curve.point(to)),
            Curve::Ellipse { frame, x_radius, y_radius } => {
                let radii = DVec2::new(*x_radius, *y_radius);
                let step = (8.0 * MOST_SAG / radii.max_element()).sqrt().clamp(PI / 180.0, PI / 12.0);
                let count = 2 * (range.length() / (2.0 * step) - 1e-6).ceil().clamp(1.0, 720.0) as usize;
                let (turn, mut spoke) =
                    (DVec2::from_angle((to - from) / count as f64), DVec2::from_angle(from));
                let node = |t: f64| {
                    let point = frame.lift(spoke * radii);
                    spoke = turn.rotate(spoke);
                    (t, point)
                };
                Interval::new(from, to).steps(count).map(node).collect()
            }
            _ => {
                let mut breaks = free_breaks(&curve, range);
                if from > to {
                    breaks.reverse();
                }
                let parameters = breaks.windows(2).flat_map(|t| [t[0], t[0].midpoint(t[1])]).chain([to]);
                parameters.map(|t| (t, curve.point(t))).collect()
            }
        };
        let arc = (DVec2::from_angle(range.at(0.5)), (range.length() / 2.0).min(PI).cos());
        let length = (nodes.windows(3).step_by(2))
            .map(|n| {
                // Huygens' rule gives an arc from its chord and its two half chords.
                let halves = n[0].1.distance(n[1].1) + n[1].1.distance(n[2].1);
                halves + (halves - n[0].1.distance(n[2].1)) / 3.0
            })
            .sum();
        Self { curve, corners: [nodes[0].1, nodes[nodes.len() - 1].1], nodes, length, arc }
    }

    /// A spline that is really a line or a circle becomes one.
    fn simplified(self) -> Self {
        let [start, end] = self.corners();
        let points: Vec<DVec3> = self.points().chain([0.31, 0.77].map(|s| self.at(s).0)).collect();
        let slack = 1e-7 * self.length + 1e-8;
        let straight = Self::straight(start, end);
        if points.iter().all(|&point| straight.distance(point) <= slack) {
            return straight;
        }
        let Some((frame, radius)) = recover::circle(&points[..self.nodes.len()], slack) else {
            return self;
        };
        let circle = Curve::circle(frame, radius);
        let closed = start.distance(end) <= 10.0 * slack;
        let span = if closed { TAU } else { circle.locate(end).rem_euclid(TAU) };
        let arc = Self::between(circle, 0.0, span);
        let same = (arc.length - self.length).abs() < 0.01 * self.length
            && points.iter().all(|&point| arc.distance(point) <= 10.0 * slack);
        if same { arc } else { self }
    }

    /// The same edge with `times` as many steps between its nodes.
    pub(super) fn refined(&self, times: usize) -> Self {
        let steps = self
            .nodes
            .windows(2)
            .flat_map(|pair| Interval::new(pair[0].0, pair[1].0).steps(times).take(times));
        let nodes = steps.chain([self.ends().1]).map(|t| (t, self.curve.point(t))).collect();
        Self { curve: self.curve.clone(), nodes, ..*self }
    }

    pub(super) fn is_on_closed_curve(&self) -> bool {
        self.curve.cycle().is_some()
    }

    pub fn kind(&self) -> CurveKind {
        self.curve.kind()
    }

    /// An odd number of points from start to end; each odd one is halfway between its neighbours.
    pub fn points(&self) -> impl DoubleEndedIterator<Item = DVec3> + ExactSizeIterator + Clone {
        self.nodes.iter().map(|node| node.1)
    }

    pub fn corners(&self) -> [DVec3; 2] {
        self.corners
    }

    /// If this is a circle about `axis`, as few points as show which way round it goes.
    pub fn points_about(&self, axis: &Axis) -> Option<impl Iterator<Item = DVec3> + use<'_>> {
        let Curve::Ellipse { frame, x_radius, y_radius } = &self.curve else { return None };
        let off = axis.distance(frame.origin) + x_radius * frame.z.cross(axis.direction).length();
        let last = self.nodes.len() - 1;
        let count = last.min(if self.arc.1 > -0.1 { 2 } else { 4 });
        (x_radius == y_radius && off < 1e-6 * x_radius)
            .then(|| (0..count + 1).map(move |i| self.nodes[i * last / count].1))
    }

    fn ends(&self) -> (f64, f64) {
        (self.nodes[0].0, self.nodes[self.nodes.len() - 1].0)
    }

    /// The point and the unit tangent at `share` of the way from start to end, by parameter.
    pub fn at(&self, share: f64) -> (DVec3, DVec3) {
        match &self.curve {
            Curve::Line(line) => (line.at(share * self.length), line.direction),
            _ => self.at_parameter(Interval::new(self.ends().0, self.ends().1).at(share)),
        }
    }

    fn at_parameter(&self, t: f64) -> (DVec3, DVec3) {
        let (point, slope) = self.curve.at(t);
        (point, slope.normalize_or_zero() * (self.ends().1 - self.ends().0).signum())
    }

    /// The nearest point to `point`, with its unit tangent.
    pub fn nearest(&self, point: DVec3) -> (DVec3, DVec3) {
        let (from, to) = self.ends();
        match &self.curve {
            Curve::Line(line) => {
                (line.at(Interval::new(from, to).clamp(self.curve.locate(point))), line.direction)
            }
            Curve::Ellipse { frame, x_radius, y_radius } if x_radius == y_radius => {
                let spoke = frame.flatten(point).normalize_or(self.arc.0);
                if spoke.dot(self.arc.0) >= self.arc.1 {
                    let tangent = frame.y * spoke.x - frame.x * spoke.y;
                    return (frame.lift(spoke * x_radius), tangent * (to - from).signum());
                }
                let [start, end] = self.corners.map(|corner| corner.distance_squared(point));
                self.at_parameter(if end < start { to } else { from })
            }
            _ => self.nearest_by_descent(point),
        }
    }

    fn nearest_by_descent(&self, point: DVec3) -> (DVec3, DVec3) {
        let miss = |node: &&(f64, DVec3)| node.1.distance_squared(point);
        let seed = self.nodes.iter().min_by(|a, b| miss(a).total_cmp(&miss(b)));
        let (from, to) = self.ends();
        let descend = |seed| self.at_parameter(self.curve.descend(point, seed, Interval::of([from, to])));
        let found = descend(seed.map_or(from, |node| node.0));
        if self.corners[0].distance(self.corners[1]) > 0.1 * self.length {
            return found;
        }
        // Where the ends meet, the nearest place may be at either.
        let others = [from, to].map(descend);
        others.into_iter().fold(found, |a, b| if b.0.distance(point) < a.0.distance(point) { b } else { a })
    }

    pub fn distance(&self, point: DVec3) -> f64 {
        self.nearest(point).0.distance(point)
    }

    /// A range that holds the distance to `point`, found with no search.
    pub(super) fn rough_distance(&self, point: DVec3) -> Interval {
        if matches!(self.kind(), CurveKind::Line | CurveKind::Circle) {
            return Interval::of([self.distance(point)]);
        }
        let (mut nearest, mut stray) = (f64::INFINITY, 0.0_f64);
        for three in self.nodes.windows(3).step_by(2) {
            let [a, b, c] = [three[0].1, three[1].1, three[2].1];
            nearest = nearest.min(distance_to_chord(point, a, b)).min(distance_to_chord(point, b, c));
            // The curve is far nearer to the two half chords than its middle is to the whole one.
            stray = stray.max(distance_to_chord(b, a, c) + 0.02 * a.distance(c));
        }
        Interval::of([nearest]).grown(stray)
    }

    pub fn is_near(&self, point: DVec3, reach: f64) -> bool {
        // A quick test first: a point of the edge is no farther from both ends together than the edge is long.
        let detour = point.distance(self.corners[0]) + point.distance(self.corners[1]) - 1.01 * self.length;
        // The box round a free curve's nodes may fall short of the curve by a little.
        let is_in_box = || {
            matches!(self.curve, Curve::Line(_) | Curve::Ellipse { .. })
                || Aabb::of(self.points()).grown(1.05 * reach + 0.05).contains(point)
        };
        detour <= 2.0 * reach && is_in_box() && self.distance(point) <= reach
    }

    /// The exact range of `point · direction` along the edge.
    #[inline]
    pub fn extent(&self, direction: DVec3) -> Interval {
        let extent =
            Interval::EMPTY.with(self.corners[0].dot(direction)).with(self.corners[1].dot(direction));
        match &self.curve {
            Curve::Line(_) => extent,
            Curve::Ellipse { frame, x_radius, y_radius } => {
                let peak = DVec2::new(x_radius * frame.x.dot(direction), y_radius * frame.y.dot(direction));
                let (level, reach, alignment) =
                    (frame.origin.dot(direction), peak.length(), peak.dot(self.arc.0));
                let least_alignment = (self.arc.1 - 1e-15) * reach;
                let extent = if alignment >= least_alignment { extent.with(level + reach) } else { extent };
                if -alignment >= least_alignment { extent.with(level - reach) } else { extent }
            }
            _ => Interval::new(-self.free_reach(-direction), self.free_reach(direction)),
        }
    }

    /// The highest node, improved by parabolas through the points round it.
    #[inline(never)]
    fn free_reach(&self, direction: DVec3) -> f64 {
        let height = |i: usize| DVec2::new(self.nodes[i].0, self.nodes[i].1.dot(direction));
        let best = (1..self.nodes.len())
            .fold((0, height(0).y), |best, i| if height(i).y > best.1 { (i, height(i).y) } else { best });
        if self.nodes.len() < 3 {
            return best.1;
        }
        let middle = best.0.clamp(1, self.nodes.len() - 2);
        let (mut three, mut most) = ([height(middle - 1), height(middle), height(middle + 1)], best.1);
        for _ in 0..3 {
            let [a, b, c] = three;
            let slopes = [(b.y - a.y) / (b.x - a.x), (c.y - b.y) / (c.x - b.x)];
            let bend = (slopes[1] - slopes[0]) / (c.x - a.x);
            let t = a.x.midpoint(b.x) - slopes[0] / (2.0 * bend);
            let gain = b.y - bend * (t - b.x) * (t - b.x) - most;
            if !(bend < 0.0 && (t - a.x) * (c.x - t) > 0.0 && gain > 1e-10) {
                break;
            }
            let new = DVec2::new(t, self.curve.point(t).dot(direction));
            most = most.max(new.y);
            three = if (t - a.x) * (b.x - t) > 0.0 { [a, new, b] } else { [b, new, c] };
        }
        most
    }
}

fn distance_to_chord(point: DVec3, from: DVec3, to: DVec3) -> f64 {
    let share = (point - from).dot(to - from) / from.distance_squared(to).max(f64::MIN_POSITIVE);
    from.lerp(to, share.clamp(0.0, 1.0)).distance(point)
}

/// Parameters, ascending, between which a free curve is nearly straight.
fn free_breaks(curve: &Curve, range: Interval) -> Vec<f64> {
    let seeds = [vec![range.lo], curve.knots_within(range), vec![range.hi]].concat();
    let mut breaks = vec![range.lo];
    let degree = if let Curve::Spline { curve, .. } = curve { Knots::of_curve(curve).degree } else { 2 };
    let depth = if seeds.len() > 2000 { 1 } else { 6 };
    for pair in seeds.windows(2) {
        // A span of high degree may go right round, and look straight at its ends and its middle.
        let (span, parts) = (Interval::new(pair[0], pair[1]), if degree > 5 { 3 } else { 1 });
        for (from, to) in span.steps(parts).zip(span.steps(parts).skip(1)) {
            subdivide(curve, Interval::new(from, to), depth, &mut breaks);
        }
    }
    breaks
}

fn subdivide(curve: &Curve, span: Interval, depth: u32, breaks: &mut Vec<f64>) {
    let [a, b, c] = [0.01, 0.5, 0.99].map(|share| curve.at(span.at(share)).1 * span.length());
    let turn = angle_between(a, b) + angle_between(b, c);
    let sags = turn * b.length() > 32.0 * MOST_SAG && turn > MOST_TURN / 4.0;
    if depth > 0 && (turn > 2.0 * MOST_TURN || sags) {
        subdivide(curve, Interval::new(span.lo, span.at(0.5)), depth - 1, breaks);
        subdivide(curve, Interval::new(span.at(0.5), span.hi), depth - 1, breaks);
    } else {
        breaks.push(span.hi);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::math::Frame;

    #[test]
    fn no_point_of_an_edge_is_nearer_than_the_nearest() {
        let frame = Frame::about(DVec3::new(1.0, 2.0, 3.0), DVec3::ONE.normalize());
        let ellipse = Curve::Ellipse { frame, x_radius: 4.0, y_radius: 3.8 };
        let arcs =
            [(0.3, 1.5), (5.0, 0.5), (0.0, TAU)].map(|(a, b)| Edge::between(Curve::circle(frame, 4.0), a, b));
        let others = [Edge::straight(DVec3::X, DVec3::splat(4.0)), Edge::between(ellipse, 0.0, TAU)];
        let mut dice = fastrand::Rng::with_seed(1);
        for edge in arcs.iter().chain(&others).cycle().take(200) {
            let point = edge.at(dice.f64()).0 + DVec3::from([0; 3].map(|_| 2.0 * dice.f64() - 1.0));
            let samples = Interval::new(0.0, 1.0).steps(5000).map(|share| edge.at(share));
            let best = samples.min_by(|a, b| a.0.distance(point).total_cmp(&b.0.distance(point))).unwrap();
            let (foot, tangent) = edge.nearest(point);
            assert!(foot.distance(best.0) < 0.01 && tangent.distance(best.1) < 0.01, "{edge:?} {point}");
        }
    }
}
