//! Intervals and boxes.

use glam::{DVec3, Vec3Swizzles};

/// A closed range of numbers; empty while `lo > hi`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Interval {
    pub lo: f64,
    pub hi: f64,
}

impl Interval {
    pub const EMPTY: Self = Self::new(f64::INFINITY, f64::NEG_INFINITY);

    pub const fn new(lo: f64, hi: f64) -> Self {
        Self { lo, hi }
    }

    pub fn of(values: impl IntoIterator<Item = f64>) -> Self {
        values.into_iter().fold(Self::EMPTY, Self::with)
    }

    pub fn with(self, value: f64) -> Self {
        self.union(Self::new(value, value))
    }

    pub fn union(self, other: Self) -> Self {
        // One instruction each, unlike `min` and `max`.
        Self::new(
            if other.lo < self.lo { other.lo } else { self.lo },
            if other.hi > self.hi { other.hi } else { self.hi },
        )
    }

    pub fn grown(self, margin: f64) -> Self {
        Self::new(self.lo - margin, self.hi + margin)
    }

    pub fn is_empty(self) -> bool {
        self.lo > self.hi
    }

    pub fn length(self) -> f64 {
        self.hi - self.lo
    }

    pub fn at(self, share: f64) -> f64 {
        self.lo + share * self.length()
    }

    pub fn contains(self, value: f64) -> bool {
        self.lo <= value && value <= self.hi
    }

    pub fn clamp(self, value: f64) -> f64 {
        value.max(self.lo).min(self.hi)
    }

    /// The value in `lo..hi` that differs from `value` by whole lengths.
    pub fn wrap(self, value: f64) -> f64 {
        self.lo + modulo(value - self.lo, self.length())
    }

    /// The middles of `count` equal pieces.
    pub fn middles(self, count: usize) -> impl Iterator<Item = f64> + Clone {
        (0..count).map(move |i| self.at((i as f64 + 0.5) / count as f64))
    }

    /// The ends of `count` equal pieces.
    pub fn steps(self, count: usize) -> impl Iterator<Item = f64> + Clone {
        (0..=count).map(move |i| self.at(i as f64 / count as f64))
    }
}

/// As `rem_euclid`, and quick within a period either way.
pub(super) fn modulo(value: f64, period: f64) -> f64 {
    match value {
        _ if !(-period..2.0 * period).contains(&value) => value.rem_euclid(period),
        _ if value < 0.0 => value + period,
        _ if value < period => value,
        _ => value - period,
    }
}

/// A box along the coordinate axes.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Aabb {
    pub min: DVec3,
    pub max: DVec3,
}

impl Aabb {
    pub const EMPTY: Self = Self { min: DVec3::INFINITY, max: DVec3::NEG_INFINITY };

    pub fn of(points: impl IntoIterator<Item = DVec3>) -> Self {
        points.into_iter().fold(Self::EMPTY, |all, p| all.union(Self { min: p, max: p }))
    }

    pub fn union(self, other: Self) -> Self {
        Self { min: self.min.min(other.min), max: self.max.max(other.max) }
    }

    pub fn grown(self, margin: f64) -> Self {
        Self { min: self.min - margin, max: self.max + margin }
    }

    /// The box that this one passes through on its way along `path`.
    pub fn swept(self, path: DVec3) -> Self {
        self.union(Self { min: self.min + path, max: self.max + path })
    }

    pub fn meets(self, other: Self) -> bool {
        self.min.cmple(other.max).all() && other.min.cmple(self.max).all()
    }

    pub fn centre(self) -> DVec3 {
        (self.min + self.max) / 2.0
    }

    pub fn diagonal(self) -> f64 {
        (self.max - self.min).max(DVec3::ZERO).length()
    }

    /// The greatest `point · direction` in the box.
    pub fn reach(self, direction: DVec3) -> f64 {
        (self.min * direction).max(self.max * direction).element_sum()
    }

    /// Whether a line, both ways without end, meets the box.
    pub fn is_crossed(self, origin: DVec3, direction: DVec3) -> bool {
        let (half, size) = ((self.max - self.min) / 2.0, direction.abs());
        let limit = half.yzx() * size.zxy() + half.zxy() * size.yzx();
        (self.centre() - origin).cross(direction).abs().cmple(limit).all()
    }

    pub fn contains(self, point: DVec3) -> bool {
        self.meets(Self { min: point, max: point })
    }

    /// The part of `range` over which `origin + t * direction` is in the box.
    pub fn clip(self, origin: DVec3, direction: DVec3, mut range: Interval) -> Interval {
        for i in 0..3 {
            if direction[i].abs() > 1e-300 {
                let [a, b] = [self.min[i], self.max[i]].map(|x| (x - origin[i]) / direction[i]);
                range = Interval::new(range.lo.max(a.min(b)), range.hi.min(a.max(b)));
            } else if origin[i] < self.min[i] || origin[i] > self.max[i] {
                return Interval::EMPTY;
            }
        }
        range
    }
}
