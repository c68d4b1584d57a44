//! Convex regions with straight and curved sides, which can be moved in and rounded.

use glam::{DMat2, DVec2};

use crate::generate::outline::Outline;

/// A line or a circle, with the region on its left.
#[derive(Clone, Copy)]
pub(super) enum Curve {
    Line {
        point: DVec2,
        inwards: DVec2,
    },
    /// The radius is negative if the region is outside it.
    Circle {
        centre: DVec2,
        radius: f64,
    },
}

impl Curve {
    pub fn line(from: DVec2, to: DVec2) -> Self {
        Self::Line { point: from, inwards: (to - from).normalize().perp() }
    }

    pub fn through([from, via, to]: [DVec2; 3]) -> Self {
        let (a, b) = (via - from, to - from);
        let turn = a.perp_dot(b);
        if turn.abs() < 1e-9 * a.length() * b.length() {
            return Self::line(from, to);
        }
        let to_centre = (b.perp() * a.length_squared() - a.perp() * b.length_squared()) / (-2.0 * turn);
        Self::Circle { centre: from + to_centre, radius: to_centre.length().copysign(turn) }
    }

    /// How far a point is inside, and the way further in.
    fn depth(self, at: DVec2) -> (f64, DVec2) {
        match self {
            Self::Line { point, inwards } => (inwards.dot(at - point), inwards),
            Self::Circle { centre, radius } => {
                let sign = radius.signum();
                (radius - sign * at.distance(centre), (centre - at).normalize() * sign)
            }
        }
    }
}

#[derive(Clone, Copy)]
pub(super) struct Side {
    pub curve: Curve,
    /// How far inside the curve the side lies. It is negative where a bay is open.
    pub setback: f64,
    /// Points near its start and its middle.
    pub start: DVec2,
    pub middle: DVec2,
}

impl Side {
    /// The nearest point of the side, and the way in from there.
    pub fn foot(&self, near: DVec2) -> (DVec2, DVec2) {
        let (depth, inwards) = self.curve.depth(near);
        (near - inwards * (depth - self.setback), inwards)
    }

    /// The point that is `radius` inside this side and the one before it, by Newton's method.
    fn corner(&self, before: &Self, radius: f64) -> DVec2 {
        (0..10).fold(self.start, |at, _| {
            let [(a, m), (b, n)] = [self, before].map(|side| side.curve.depth(at));
            let errors = DVec2::new(a - self.setback, b - before.setback) - radius;
            at - DMat2::from_cols(m, n).transpose().inverse() * errors
        })
    }
}

/// Its sides go anticlockwise.
#[derive(Clone)]
pub(super) struct Region(pub Vec<Side>);

impl Region {
    pub fn middle(&self) -> DVec2 {
        // The ends of a curved bay would draw it towards the inner side.
        let sides = self.0.iter().step_by(if self.0.len() == 4 { 2 } else { 1 });
        sides.clone().map(|side| side.middle).sum::<DVec2>() / sides.len() as f64
    }

    /// The radius of a circle about the middle that touches no side.
    pub fn room(&self) -> f64 {
        let clearance = |side: &Side| side.curve.depth(self.middle()).0 - side.setback.max(0.0);
        self.0.iter().map(clearance).fold(f64::INFINITY, f64::min)
    }

    pub fn walled(&self) -> Vec<bool> {
        self.0.iter().map(|side| side.setback > 0.0).collect()
    }

    pub fn with_setbacks(&self, setback: impl Fn(usize, f64) -> f64) -> Self {
        let moved = |(place, side): (usize, &Side)| Side { setback: setback(place, side.setback), ..*side };
        Self(self.0.iter().enumerate().map(moved).collect())
    }

    /// With sharp corners if `radius` is 0. None if a side has no room.
    pub fn outline(&self, radius: f64) -> Option<Outline> {
        let count = self.0.len();
        let centre =
            |place: usize| self.0[place % count].corner(&self.0[(place + count - 1) % count], radius);
        let mut path = Vec::new();
        for (place, side) in self.0.iter().enumerate() {
            let ((start, _), (end, inwards)) = (side.foot(centre(place)), side.foot(centre(place + 1)));
            let (via, way_in) = side.foot(side.middle);
            let length = (end - start).dot(-way_in.perp());
            if length.is_nan() || length < 0.2 {
                return None;
            }
            path.push((start, matches!(side.curve, Curve::Circle { .. }).then_some(via)));
            if radius > 0.0 {
                let (_, next_inwards) = self.0[(place + 1) % count].foot(centre(place + 1));
                path.push((end, Some(centre(place + 1) - (inwards + next_inwards).normalize() * radius)));
            }
        }
        Some(Outline::Path(path))
    }
}
