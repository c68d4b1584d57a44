//! The plan of a part: its outline, and the pockets that leave its walls standing.

use std::collections::BTreeMap;

use glam::{DMat2, DVec2};

use crate::generate::dice::Dice;
use crate::generate::outline::Outline;

/// How far a pocket goes past a side that has no flange, in mm.
const OPEN: f64 = 20.0;

pub(super) struct Cell {
    pub outline: Outline,
    pub middle: DVec2,
    /// Whether each side, in order, has a wall.
    pub walled: Vec<bool>,
}

pub(super) struct Layout {
    pub outline: Outline,
    pub size: DVec2,
    pub cells: Vec<Cell>,
    /// The middle and the normal of each rib between two cells in a row.
    pub walls: Vec<(DVec2, DVec2)>,
    /// Every thickness that a wall was given.
    pub thicknesses: Vec<f64>,
    pub is_closed: bool,
    /// One row of ribs on a plate, with no flanges.
    pub ribs_stand_free: bool,
}

/// The straight line that a side of a cell lies on.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Line {
    /// Bottom, right, top and left of the outline, from 0.
    Border(usize),
    Row(usize),
    Column {
        row: usize,
        column: usize,
    },
    Diagonal {
        row: usize,
        column: usize,
    },
}

/// `count` stretches from zero, of about `pitch` each.
fn stations(dice: &mut Dice, count: usize, pitch: f64, jitter: f64) -> Vec<f64> {
    let mut at = 0.0;
    let ends = (0..count).map(|_| {
        at += pitch * dice.between(1.0 - jitter, 1.0 + jitter);
        at
    });
    [0.0].into_iter().chain(ends).collect()
}

impl Layout {
    pub fn random(dice: &mut Dice) -> Option<Self> {
        let flanges: [bool; 4] = match dice.count(0, 19) {
            0..=11 => [true; 4],
            12..=13 => [true, false, true, false],
            14 => [true, false, false, false],
            15 => [true, true, false, true],
            _ => [false; 4],
        };
        let (is_closed, free) = (flanges == [true; 4], flanges == [false; 4]);
        let (columns, rows) = match dice.count(0, 199) {
            0 if is_closed => (dice.count(9, 14), dice.count(6, 10)),
            1..=12 if is_closed => (dice.count(4, 7), dice.count(3, 5)),
            _ if is_closed => (dice.count(2, 4), dice.count(1, 3)),
            _ if free => (dice.count(4, 10), if dice.chance(0.8) { 1 } else { 2 }),
            _ => (dice.count(3, 7), dice.count(1, 2)),
        };
        let (pitch, jitter) = (
            DVec2::new(dice.between(45.0, 120.0), dice.scale(45.0, if is_closed { 100.0 } else { 220.0 })),
            dice.between(0.0, 0.25),
        );
        let (ys, xs) = (stations(dice, rows, pitch.y, jitter), stations(dice, columns, pitch.x, jitter));
        let size = DVec2::new(xs[columns], ys[rows]);
        let (staggered, triangles) = (rows > 1 && dice.chance(0.3), is_closed && dice.chance(0.15));
        let taper = if is_closed && dice.chance(0.2) { dice.between(0.05, 0.3) } else { 0.0 };
        let skew = if dice.chance(0.1) { dice.between(-0.3, 0.3) } else { 0.0 };
        let bow = if free && rows == 1 && skew == 0.0 && dice.chance(0.25) {
            dice.between(0.02, 0.06)
        } else {
            0.0
        };
        let place = |x: f64, y: f64| DVec2::new(x + skew * y, y - taper * (y - size.y / 2.0) * x / size.x);

        let mut thickness: BTreeMap<Line, f64> = BTreeMap::new();
        let (each_own, mut cells, mut walls) = (staggered || dice.chance(0.3), Vec::new(), Vec::new());
        for row in 0..rows {
            let own = (columns + dice.count(0, 2)).saturating_sub(1).max(2);
            let mut xs = if staggered { stations(dice, own, 1.0, 0.25) } else { xs.clone() };
            let (count, stretch) = (xs.len() - 1, size.x / xs[xs.len() - 1]);
            xs.iter_mut().for_each(|x| *x *= stretch);
            for column in 0..count {
                let rib = |column: usize| Line::Column { row: if each_own { row } else { 0 }, column };
                let or_border =
                    |edge: bool, side: usize, line: Line| if edge { Line::Border(side) } else { line };
                let ([x0, x1], [y0, y1]) = ([xs[column], xs[column + 1]], [ys[row], ys[row + 1]]);
                // Each corner, with the line from it to the next.
                let [a, b, c, d] = [
                    (place(x0, y0), or_border(row == 0, 0, Line::Row(row))),
                    (place(x1, y0), or_border(column + 1 == count, 1, rib(column + 1))),
                    (place(x1, y1), or_border(row + 1 == rows, 2, Line::Row(row + 1))),
                    (place(x0, y1), or_border(column == 0, 3, rib(column))),
                ];
                if column > 0 {
                    walls.push((a.0.midpoint(d.0), (d.0 - a.0).normalize().perp()));
                }
                let diagonal = Line::Diagonal { row, column };
                let shapes = if triangles {
                    vec![vec![a, b, (c.0, diagonal)], vec![(a.0, diagonal), c, d]]
                } else {
                    vec![vec![a, b, c, d]]
                };
                for shape in shapes {
                    let mut setback = |line: Line| match (
                        line,
                        *thickness.entry(line).or_insert_with(|| dice.size(1.2, 5.0)),
                    ) {
                        (Line::Border(side), wall) => {
                            if flanges[side] {
                                wall
                            } else {
                                -OPEN
                            }
                        }
                        (_, wall) => wall / 2.0,
                    };
                    let sides: Vec<(DVec2, f64)> =
                        shape.iter().map(|&(corner, line)| (corner, setback(line))).collect();
                    cells.push(if bow > 0.0 { bowed(&sides, size.y * bow, size.y) } else { inset(&sides) });
                }
            }
        }
        let outline = Outline::polygon([
            place(0.0, 0.0),
            place(size.x, 0.0),
            place(size.x, size.y),
            place(0.0, size.y),
        ]);
        let outline =
            if is_closed && dice.chance(0.15) { outline.rounded(dice.size(1.0, 4.0))? } else { outline };
        let thicknesses = thickness.into_values().collect();
        Some(Self {
            outline,
            size,
            cells,
            walls,
            thicknesses,
            is_closed,
            ribs_stand_free: free && rows == 1 && skew == 0.0 && bow == 0.0,
        })
    }
}

/// A convex polygon with each side, which runs from its corner to the next, moved in by its own amount.
fn inset(sides: &[(DVec2, f64)]) -> Cell {
    let line = |i: usize| {
        let ((from, setback), to) = (sides[i % sides.len()], sides[(i + 1) % sides.len()].0);
        let inwards = (to - from).normalize().perp();
        (inwards, inwards.dot(from) + setback)
    };
    let corners = (0..sides.len()).map(|i| {
        let ((m, a), (n, b)) = (line(i), line(i + 1));
        DMat2::from_cols(m, n).transpose().inverse() * DVec2::new(a, b)
    });
    let middle = sides.iter().map(|side| side.0).sum::<DVec2>() / sides.len() as f64;
    Cell { outline: Outline::polygon(corners), middle, walled: walled(sides) }
}

/// A rectangular cell whose left and right sides are arcs, concentric with their neighbours'.
fn bowed(sides: &[(DVec2, f64)], sag: f64, span: f64) -> Cell {
    let radius = span * span / (8.0 * sag);
    let on_arc = |x: f64, offset: f64, y: f64| {
        DVec2::new(x - radius + ((radius + offset).powi(2) - (y - span / 2.0).powi(2)).sqrt(), y)
    };
    let right = |y: f64| on_arc(sides[1].0.x, -sides[1].1, y);
    let left = |y: f64| on_arc(sides[3].0.x, sides[3].1, y);
    let (low, middle, high) = (-OPEN, span / 2.0, span + OPEN);
    let path = vec![
        (left(low), None),
        (right(low), Some(right(middle))),
        (right(high), None),
        (left(high), Some(left(middle))),
    ];
    Cell { outline: Outline::Path(path), middle: sides[0].0.midpoint(sides[2].0), walled: walled(sides) }
}

fn walled(sides: &[(DVec2, f64)]) -> Vec<bool> {
    sides.iter().map(|&(_, setback)| setback > 0.0).collect()
}
