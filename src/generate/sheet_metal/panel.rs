//! A flat stretch of the sheet, and the room that is left on it.

use glam::DVec2;

use super::skin::Corner;
use super::space::BlockId;
use crate::math::Frame;

/// The least and the greatest corner.
type Rectangle = [DVec2; 2];

pub(super) struct Panel {
    /// Midway through the sheet, at the first corner, with `x` along the first side.
    pub frame: Frame,
    pub size: DVec2,
    /// How far the two far corners are drawn in.
    pub taper: f64,
    /// How many bends lie between it and the base.
    pub generation: usize,
    pub block: BlockId,
    /// The first side, if a bend holds it.
    pub root: Option<Vec<Corner>>,
    pub loops: Vec<Vec<Corner>>,
    pub taken: Vec<Rectangle>,
}

/// One side of a panel: `x` goes along it, and `y` into the panel.
#[derive(Clone, Copy)]
pub(super) struct Side {
    pub frame: Frame,
    pub length: f64,
}

impl Panel {
    pub fn sides(&self) -> [Side; 4] {
        let DVec2 { x, y } = self.size;
        let corners =
            [[0.0, 0.0], [x, 0.0], [x - self.taper, y], [self.taper, y]].map(|at| self.frame.lift(at.into()));
        [0, 1, 2, 3].map(|side| {
            let (from, to) = (corners[side], corners[(side + 1) % 4]);
            Side { frame: Frame::new(from, self.frame.z, to - from), length: from.distance(to) }
        })
    }

    /// The rectangle on the panel round one that is given in another frame.
    fn bounds(&self, frame: &Frame, [lo, hi]: Rectangle) -> Rectangle {
        let corners = [lo, hi, lo.with_x(hi.x), lo.with_y(hi.y)].map(|at| self.frame.flatten(frame.lift(at)));
        [DVec2::min, DVec2::max].map(|pick| corners.into_iter().fold(corners[0], pick))
    }

    pub fn is_free(&self, frame: &Frame, rectangle: Rectangle) -> bool {
        let [lo, hi] = self.bounds(frame, rectangle);
        self.taken.iter().all(|other| lo.cmpge(other[1]).any() || hi.cmple(other[0]).any())
    }

    pub fn holds(&self, frame: &Frame, rectangle: Rectangle) -> bool {
        let ([lo, hi], inset) = (self.bounds(frame, rectangle), DVec2::X * self.taper);
        lo.cmpge(inset).all() && hi.cmple(self.size - inset).all()
    }

    pub fn take(&mut self, frame: &Frame, rectangle: Rectangle) {
        self.taken.push(self.bounds(frame, rectangle));
    }

    /// Takes a stretch of a side to a depth, with a margin round it, if that is free.
    pub fn take_edge(&mut self, side: &Side, [from, to]: [f64; 2], depth: f64, margin: f64) -> Option<()> {
        let rectangle = [DVec2::new(from - margin, 0.0), DVec2::new(to + margin, depth + margin)];
        let within = [rectangle[0].with_y(depth + margin), rectangle[1]];
        (self.is_free(&side.frame, rectangle)
            && self.holds(&side.frame, within.map(|at| at.with_y(at.y + margin))))
        .then(|| self.take(&side.frame, rectangle))
    }
}
