//! A part as seen from above: its outline, and the grids of bays that are milled into it.

use std::f64::consts::{FRAC_PI_2, TAU};
use std::ops::Range;

use glam::DVec2;

use super::region::{Curve, Region, Side};
use crate::generate::dice::Dice;
use crate::generate::outline::Outline;

/// How far a bay goes past a side that has no flange, in mm.
const OPEN: f64 = 16.0;

/// How the rectangle of a plan is bent.
#[derive(Clone, Copy)]
enum Shape {
    Straight {
        skew: f64,
        taper: f64,
    },
    /// Its long sides bulge, as a wing rib's do. This share of the width is lost at the ends.
    Cambered(f64),
    /// Its length runs round a circle, of which this is the inner radius.
    Arc(f64),
    /// Likewise, all the way round.
    Ring(f64),
}

pub(super) struct Plan {
    shape: Shape,
    pub size: DVec2,
    /// Columns and rows.
    counts: [usize; 2],
}

impl Plan {
    pub fn random(dice: &mut Dice, gauge: f64) -> Self {
        let rows = if dice.chance(0.7) { 1 } else { 2 + usize::from(dice.chance(0.2)) };
        let mut columns = [1, 1, 2, 2, 2, 3, 3, 4][dice.count(0, 7)].min(6 / rows);
        let pitch =
            DVec2::new(dice.scale(25.0, 240.0), dice.scale(18.0, 200.0)).max(DVec2::splat(6.0 * gauge));
        let mut size = pitch * DVec2::new(columns as f64, rows as f64);
        let shape = match dice.count(0, 19) {
            0..=1 => Shape::Cambered(dice.between(0.1, 0.5).min(0.3 * size.x / size.y)),
            2..=3 => Shape::Arc((size.x / dice.between(0.3, 1.3)).max(size.y).max(60.0)),
            4 => {
                let radius = dice.scale(30.0, 200.0);
                (columns, size.x) = (dice.count(5, 6), TAU * (radius + size.y / 2.0));
                Shape::Ring(radius)
            }
            5..=8 => Shape::Straight {
                skew: f64::from(dice.chance(0.5)) * dice.between(-0.4, 0.4),
                taper: dice.between(0.0, 0.5).min(0.5 * size.x / size.y),
            },
            _ => Shape::Straight { skew: 0.0, taper: 0.0 },
        };
        Self { shape, size, counts: [columns, rows] }
    }

    pub fn is_straight(&self) -> bool {
        matches!(self.shape, Shape::Straight { .. })
    }

    pub fn is_rectangle(&self) -> bool {
        matches!(self.shape, Shape::Straight { skew: 0.0, taper: 0.0 })
    }

    pub fn is_ring(&self) -> bool {
        matches!(self.shape, Shape::Ring(_))
    }

    fn point(&self, x: f64, y: f64) -> DVec2 {
        let (along, from_middle) = (x / self.size.x, y - self.size.y / 2.0);
        match self.shape {
            Shape::Straight { skew, taper } => {
                let y = from_middle * (1.0 - taper * along);
                DVec2::new(x + skew * y, y)
            }
            Shape::Cambered(loss) => DVec2::new(x, from_middle * (1.0 - loss * (2.0 * along - 1.0).powi(2))),
            Shape::Arc(radius) | Shape::Ring(radius) => {
                DVec2::from_angle(FRAC_PI_2 - x / (radius + self.size.y / 2.0)) * (radius + y)
            }
        }
    }

    /// The part of the plan between two corners. Its sides are the bottom, right, top and left.
    pub fn region(&self, lo: DVec2, hi: DVec2, setbacks: [f64; 4]) -> Region {
        let middle = lo.midpoint(hi);
        let shares = if self.is_ring() { [0.0, 0.3, 0.6] } else { [0.0, 0.5, 1.0] };
        let row = |y: f64| shares.map(|share| self.point(share * self.size.x, y));
        let [top_left, top_via, top_right] = row(hi.y);
        let column = |x: f64, from: f64, to: f64| Curve::line(self.point(x, from), self.point(x, to));
        let sides = [
            (Curve::through(row(lo.y)), [lo.x, lo.y], [middle.x, lo.y]),
            (column(hi.x, 0.0, self.size.y), [hi.x, lo.y], [hi.x, middle.y]),
            (Curve::through([top_right, top_via, top_left]), [hi.x, hi.y], [middle.x, hi.y]),
            (column(lo.x, self.size.y, 0.0), [lo.x, hi.y], [lo.x, middle.y]),
        ];
        let at = |[x, y]: [f64; 2]| self.point(x, y);
        let side =
            |((curve, start, middle), setback)| Side { curve, setback, start: at(start), middle: at(middle) };
        Region(sides.into_iter().zip(setbacks).map(side).collect())
    }

    pub fn whole(&self) -> Region {
        self.region(DVec2::ZERO, self.size, [0.0; 4])
    }

    /// The outline, grown by a margin, and then the hole of a ring.
    pub fn outlines(&self, margin: f64, corner: f64) -> Option<Vec<Outline>> {
        Some(match self.shape {
            Shape::Ring(radius) => {
                [radius + self.size.y + margin, radius].map(|own| Outline::Circle(DVec2::ZERO, own)).into()
            }
            _ => vec![self.whole().with_setbacks(|_, _| -margin).outline(corner)?],
        })
    }
}

/// The walls of one side of a part.
#[derive(Clone)]
pub(super) struct Grid {
    /// Where each rib or flange lies along the plan, and across it, with its thickness.
    lines: [Vec<(f64, f64)>; 2],
    /// Whether there is a flange at the bottom, right, top and left.
    pub flanges: [bool; 4],
    has_diagonals: bool,
}

impl Grid {
    pub fn random(dice: &mut Dice, plan: &Plan, gauge: f64, more_columns: usize) -> Self {
        let (jitter, is_even) = (dice.between(0.0, 0.25), dice.chance(0.3));
        let mut lines = |count: usize, span: f64| -> Vec<(f64, f64)> {
            let line = |place: usize| {
                let shift = if place == 0 || place == count { 0.0 } else { dice.between(-jitter, jitter) };
                let thickness = if is_even { gauge } else { dice.size(0.65 * gauge, 1.4 * gauge) };
                (span * (place as f64 + shift) / count as f64, thickness)
            };
            (0..=count).map(line).collect()
        };
        let lines = [lines(plan.counts[0] + more_columns, plan.size.x), lines(plan.counts[1], plan.size.y)];
        let flanges = Self::flanges(dice, plan);
        let is_few = plan.counts[0] * plan.counts[1] <= 3;
        Self {
            lines,
            flanges,
            has_diagonals: plan.is_straight() && is_few && flanges == [true; 4] && dice.chance(0.2),
        }
    }

    pub fn flanges(dice: &mut Dice, plan: &Plan) -> [bool; 4] {
        let [bottom, right, top, left] = match dice.count(0, 19) {
            0..=9 => [true; 4],
            10..=12 => [true, true, false, true],
            13..=15 => [true, false, true, false],
            16 => [true, false, true, true],
            17 => [true, false, false, dice.chance(0.5)],
            18 => [false, true, false, true],
            _ => [false; 4],
        };
        [bottom, right || plan.is_ring(), top, left || plan.is_ring()]
    }

    pub fn counts(&self) -> [usize; 2] {
        self.lines.each_ref().map(|lines| lines.len() - 1)
    }

    /// The bay that takes some columns and rows.
    pub fn bay(&self, plan: &Plan, columns: Range<usize>, rows: Range<usize>) -> Region {
        let setback = |axis: usize, place: usize, side: usize| {
            let (_, thickness) = self.lines[axis][place];
            let is_border = (place == 0 || place == self.counts()[axis]) && !(axis == 0 && plan.is_ring());
            match (is_border, self.flanges[side]) {
                (false, _) => thickness / 2.0,
                (true, true) => thickness,
                (true, false) => -OPEN,
            }
        };
        let corner = |column: usize, row: usize| DVec2::new(self.lines[0][column].0, self.lines[1][row].0);
        let setbacks = [
            setback(1, rows.start, 0),
            setback(0, columns.end, 1),
            setback(1, rows.end, 2),
            setback(0, columns.start, 3),
        ];
        plan.region(corner(columns.start, rows.start), corner(columns.end, rows.end), setbacks)
    }

    pub fn bays(&self, plan: &Plan) -> Vec<Region> {
        let [columns, rows] = self.counts();
        let places = (0..rows).flat_map(|row| (0..columns).map(move |column| (column, row)));
        let bays = places.map(|(column, row)| self.bay(plan, column..column + 1, row..row + 1));
        match self.has_diagonals {
            true => bays.flat_map(|bay| halves(&bay, self.lines[0][0].1 / 2.0)).collect(),
            false => bays.collect(),
        }
    }

    pub fn is_plain(&self) -> bool {
        !self.has_diagonals
    }
}

/// The two triangles on either side of a diagonal rib.
fn halves(bay: &Region, setback: f64) -> [Region; 2] {
    let diagonal = |from: DVec2, to: DVec2| Side {
        curve: Curve::line(from, to),
        setback,
        start: from,
        middle: from.midpoint(to),
    };
    let sides = &bay.0;
    [0, 2].map(|first| {
        let back = diagonal(sides[(first + 2) % 4].start, sides[first].start);
        Region(vec![sides[first], sides[first + 1], back])
    })
}
