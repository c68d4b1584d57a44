//! Finds evenly spaced circles and grids among points.

use std::f64::consts::TAU;

use glam::{DMat2, DQuat, DVec2, DVec3};
use rustc_hash::FxHashSet;

use super::Parameter::{self, Each, Set};
use super::signature::POINT;
use super::{Body, Builtin, Call, Returns, Run, give, give_list};
use crate::math::{
    Aabb, Axis, BoxTree, Frame, Interval, angle_between, deadline, least_eigenvector, outer_product,
    widest_gap,
};
use crate::rules::language::types::Type;
use crate::rules::language::value::Value;

/// A point's neighbours in a pattern are looked for among this many of the nearest.
const NEIGHBOURS: usize = 16;

/// Unevenly spaced circles are looked for among at most this many points, as each try visits all.
const MOST_FOR_UNEVEN: usize = 200;

const PARAMETERS: &[Parameter] = &[Set, Parameter::Is(Type::LENGTH), Each(&POINT)];

#[rustfmt::skip]
pub(super) const TABLE: &[Builtin] = &[
    Builtin::new("circles(list, slack, x => point)", PARAMETERS, Returns::Lists, "Each set of three or more items whose points are evenly spaced round a whole circle, or of five or more spaced anyhow, within `slack`.",
        Run::Each(|call, point| search(call, point, Cloud::circles))).costs(2000.0),
    Builtin::new("circle_centre(points)", &[Parameter::Is(Type::POINT.list())], Returns::Is(Type::POINT), "The centre of the circle that fits three or more points best.",
        Run::Plain(|call| give(fit_circle(&call.args[0].vectors().collect::<Vec<_>>())?.origin))).costs(20.0),
    Builtin::new("grids(list, slack, x => point)", PARAMETERS, Returns::Lists, "Each set whose points fill a rectangular grid of at least 2 × 2, or an even row of at least 3.",
        Run::Each(|call, point| search(call, point, Cloud::grids))).costs(2000.0),
];

fn search(call: &Call<'_>, point: Body<'_>, find: fn(&Cloud) -> Vec<Vec<usize>>) -> Option<Value> {
    let (items, points): (Vec<&Value>, Vec<DVec3>) =
        call.items(0).filter_map(|item| Some((item, point(item).vector()?))).unzip();
    if points.len() < 3 {
        return None;
    }
    let slack = call.number(1)?.max(call.graph().body.tolerance.size);
    let boxes = BoxTree::new(points.iter().map(|&point| Aabb::of([point])));
    let sets = find(&Cloud { points, boxes, slack });
    give_list(sets.into_iter().map(|set| Value::inner_list(set.into_iter().map(|i| items[i].clone()))))
}

/// The axis of the circle that fits `points` best, from its centre.
fn fit_circle(points: &[DVec3]) -> Option<Axis> {
    let mean = points.iter().sum::<DVec3>() / points.len() as f64;
    let frame =
        Frame::about(mean, least_eigenvector(points.iter().map(|p| outer_product(p - mean, p - mean)).sum()));
    let flats = points.iter().map(|&point| frame.flatten(point));
    let spread: DMat2 = flats.clone().map(|p| DMat2::from_cols(p * p.x, p * p.y)).sum();
    let skew: DVec2 = flats.map(|p| p * p.length_squared()).sum();
    let in_line = spread.determinant() <= 1e-9 * spread.diagonal().length_squared();
    (!in_line).then(|| Axis { origin: frame.lift(spread.inverse() * skew / 2.0), direction: frame.z })
}

struct Cloud {
    points: Vec<DVec3>,
    boxes: BoxTree,
    slack: f64,
}

/// A point, and two others with the steps to them.
struct Corner {
    at: usize,
    arms: [(usize, DVec3); 2],
}

impl Cloud {
    fn find(&self, place: DVec3, slack: f64) -> Option<usize> {
        let mut nearest = None;
        let mut least = slack;
        self.boxes.within(Aabb::of([place]).grown(slack), |i| {
            let distance = self.points[i].distance(place);
            if distance <= least {
                (least, nearest) = (distance, Some(i));
            }
        });
        nearest
    }

    /// The steps to a point's nearest neighbours, the shortest first. They are likely within the last point's `reach`.
    fn arms(&self, at: usize, reach: &mut f64) -> Vec<(usize, DVec3)> {
        let (point, mut near) = (self.points[at], Vec::new());
        let limit = |near: &[(usize, f64)]| {
            near.get(NEIGHBOURS - 1).map_or(f64::INFINITY, |last| last.1 + self.slack)
        };
        // The window doubles until it is sure to hold the nearest, or holds all.
        let mut window =
            if self.points.len() <= 2 * NEIGHBOURS { f64::INFINITY } else { reach.max(8.0 * self.slack) };
        loop {
            near.clear();
            self.boxes.within(Aabb::of([point]).grown(window), |other| {
                near.push((other, self.points[other].distance(point)));
            });
            let has_all = near.len() == self.points.len();
            near.retain(|next| next.1 > 4.0 * self.slack);
            near.sort_unstable_by(|a, b| a.1.total_cmp(&b.1).then(a.0.cmp(&b.0)));
            if has_all || limit(&near) <= window || !window.is_finite() {
                break;
            }
            window *= 2.0;
        }
        let last = limit(&near);
        *reach = 1.2 * last;
        near.into_iter()
            .take_while(|next| next.1 <= last)
            .map(|(other, _)| (other, self.points[other] - point))
            .collect()
    }

    /// Each pair of near neighbours of each point, of which the first `leads`. Ties for the last place are all kept.
    fn corners(
        &self,
        leads: impl Fn(usize, DVec3) -> bool,
        wanted: impl Fn(DVec3, DVec3) -> bool,
    ) -> Vec<Corner> {
        let (mut corners, mut reach) = (Vec::new(), 0.0);
        for at in 0..self.points.len() {
            deadline::check();
            let arms = self.arms(at, &mut reach);
            for (i, &a) in arms.iter().enumerate().filter(|(_, arm)| leads(at, arm.1)) {
                corners.extend(
                    arms[i + 1..].iter().filter(|b| wanted(a.1, b.1)).map(|&b| Corner { at, arms: [a, b] }),
                );
            }
        }
        corners
    }

    fn circles(&self) -> Vec<Vec<usize>> {
        let sides = |a: DVec3, b: DVec3| TAU / angle_between(-a, b);
        let regular = |a: DVec3, b: DVec3| {
            (a.length() - b.length()).abs() <= 2.0 * self.slack && {
                let turn = angle_between(-a, b);
                let count = (TAU / turn).round();
                let miss = (TAU / count - turn).abs() * a.length();
                (3.0..=self.points.len() as f64).contains(&count) && miss <= 4.0 * self.slack
            }
        };
        let (mut done, mut circles) = (FxHashSet::default(), Vec::new());
        for Corner { at, arms: [(p, a), (q, b)] } in self.corners(|_, _| true, regular) {
            if done.contains(&(at, p.min(q), p.max(q))) {
                continue;
            }
            let Some(ring) = self.polygon(at, q, a, b, sides(a, b).round() as usize) else { continue };
            let around = |i: usize| [ring.len() - 1, 0, 1].map(|step| ring[(i + step) % ring.len()]);
            done.extend((0..ring.len()).map(around).map(|[p, at, q]| (at, p.min(q), p.max(q))));
            circles.push(ring);
        }
        if (5..=MOST_FOR_UNEVEN).contains(&self.points.len()) {
            circles.extend(self.uneven_circles());
        }
        circles
    }

    /// Any three points lie on a circle, and so do the corners of a rectangle; five are no chance.
    /// Six that mirror each other two by two can be, so the points must go most of the way round too.
    fn uneven_circles(&self) -> Vec<Vec<usize>> {
        let mut circles: Vec<Vec<usize>> = Vec::new();
        let mut reach = 0.0;
        for at in 0..self.points.len() {
            let near: Vec<usize> =
                [at].into_iter().chain(self.arms(at, &mut reach).iter().map(|arm| arm.0)).take(6).collect();
            for (p, q) in (1..near.len()).flat_map(|p| (p + 1..near.len()).map(move |q| (p, q))) {
                let seeds = [near[0], near[p], near[q]];
                if !circles.iter().any(|circle| seeds.iter().all(|seed| circle.contains(seed))) {
                    circles.extend(self.circle_through(seeds));
                }
            }
        }
        circles
    }

    fn circle_through(&self, seeds: [usize; 3]) -> Option<Vec<usize>> {
        let on_circle_of = |members: &[usize], slack: f64| {
            let points: Vec<DVec3> = members.iter().map(|&i| self.points[i]).collect();
            let axis = fit_circle(&points)?;
            let radius = points.iter().map(|p| p.distance(axis.origin)).sum::<f64>() / points.len() as f64;
            let miss = |p: DVec3| (axis.distance(p) - radius).hypot(axis.foot(p).distance(axis.origin));
            let found: Vec<usize> =
                (0..self.points.len()).filter(|&i| miss(self.points[i]) <= slack).collect();
            (found.len() >= 5).then(|| (found, Frame::about(axis.origin, axis.direction)))
        };
        let (members, frame) = on_circle_of(&on_circle_of(&seeds, 10.0 * self.slack)?.0, self.slack)?;
        let angles = members.iter().map(|&i| Interval::of([frame.flatten(self.points[i]).to_angle()]));
        (widest_gap(angles, TAU)?.length() <= TAU / 3.0 + 1e-3).then_some(members)
    }

    /// Walks a regular polygon from corner to corner, and then holds it against its own mean circle.
    fn polygon(&self, at: usize, next: usize, back: DVec3, on: DVec3, count: usize) -> Option<Vec<usize>> {
        let turn = DQuat::from_axis_angle(on.cross(back).try_normalize()?, TAU / count as f64);
        let mut ring = vec![at, next];
        while ring.len() < count {
            let [before, last] = [2, 1].map(|back| self.points[ring[ring.len() - back]]);
            ring.push(self.find(last + turn * (last - before), 4.0 * self.slack)?);
        }
        let centre = ring.iter().map(|&i| self.points[i]).sum::<DVec3>() / count as f64;
        let mut spoke = self.points[at] - centre;
        let even = ring.iter().all(|&i| {
            let miss = self.points[i].distance(centre + spoke);
            spoke = turn * spoke;
            miss <= 2.0 * self.slack
        });
        even.then_some(ring)
    }

    /// The points at whole steps from `at`, as far as they go.
    fn row(&self, at: usize, step: DVec3) -> Vec<usize> {
        let mut row = vec![at];
        let mut mean = step;
        while let Some(next) = self.find(self.points[row[row.len() - 1]] + mean, 2.0 * self.slack) {
            mean = (self.points[next] - self.points[at]) / row.len() as f64;
            row.push(next);
            if row.len() > self.points.len() {
                break;
            }
        }
        row
    }

    fn grids(&self) -> Vec<Vec<usize>> {
        let square = |a: DVec3, b: DVec3| {
            a.dot(b).powi(2) <= (2.0 * self.slack).powi(2) * a.length_squared().max(b.length_squared())
        };
        let in_line = |a: DVec3, b: DVec3| (2.0 * a - b).length_squared() <= (2.0 * self.slack).powi(2);
        let starts = |at: usize, step: DVec3| self.find(self.points[at] - step, 2.0 * self.slack).is_none();
        let mut corners = self.corners(starts, |a, b| square(a, b) || in_line(a, b));
        let is_row = |corner: &Corner| in_line(corner.arms[0].1, corner.arms[1].1);
        corners.retain(|c| is_row(c) || starts(c.at, c.arms[1].1));
        // The finest grids first, so that the coarser ones within them are not walked at all.
        corners.sort_by_key(|c| {
            (is_row(c), ((c.arms[0].1.length() + c.arms[1].1.length()) / self.slack) as u64)
        });
        let mut grids: Vec<Vec<usize>> = Vec::new();
        let mut homes: Vec<Vec<usize>> = vec![Vec::new(); self.points.len()];
        for corner in corners {
            deadline::check();
            let Corner { at, arms: [(p, along), (q, up)] } = corner;
            let inside = |grid: &usize| homes[p].contains(grid) && homes[q].contains(grid);
            // A corner that a larger grid shares with a smaller one is still worth walking.
            if homes[at].iter().any(|grid| inside(grid) && 2 * grids[*grid].len() > self.points.len()) {
                continue;
            }
            let found =
                if is_row(&corner) { vec![self.row(at, along)] } else { self.rectangles(at, along, up) };
            for grid in found {
                grid.iter().for_each(|&point| homes[point].push(grids.len()));
                grids.push(grid);
            }
        }
        grids
    }

    /// The full rectangles from one corner that cannot be made wider or taller.
    fn rectangles(&self, at: usize, along: DVec3, up: DVec3) -> Vec<Vec<usize>> {
        let rows = self.row(at, up).into_iter().map(|start| self.row(start, along));
        let rows: Vec<Vec<usize>> = rows.take_while(|row| row.len() >= 2).collect();
        let (mut found, mut width) = (Vec::new(), usize::MAX);
        for (index, row) in rows.iter().enumerate() {
            width = width.min(row.len());
            if index > 0 && rows.get(index + 1).is_none_or(|next| next.len() < width) {
                found.push(rows[..=index].iter().flat_map(|row| &row[..width]).copied().collect());
            }
        }
        found
    }
}
