//! Axes and coordinate frames.

use glam::{DAffine3, DVec2, DVec3};

/// A line, with a unit direction.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Axis {
    pub origin: DVec3,
    pub direction: DVec3,
}

impl Axis {
    pub fn at(&self, distance: f64) -> DVec3 {
        self.origin + self.direction * distance
    }

    /// The point of the line nearest to `point`.
    pub fn foot(&self, point: DVec3) -> DVec3 {
        self.at((point - self.origin).dot(self.direction))
    }

    pub fn distance(&self, point: DVec3) -> f64 {
        point.distance(self.foot(point))
    }
}

/// A right-handed orthonormal frame.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Frame {
    pub origin: DVec3,
    pub x: DVec3,
    pub y: DVec3,
    pub z: DVec3,
}

impl Frame {
    /// `z` is a unit vector. `x` lies as near to `towards` as it can.
    pub fn new(origin: DVec3, z: DVec3, towards: DVec3) -> Self {
        let across = towards - z * towards.dot(z);
        let x = if across.length_squared() > 1e-16 * towards.length_squared() {
            across.normalize()
        } else {
            z.any_orthonormal_vector()
        };
        Self { origin, x, y: z.cross(x), z }
    }

    pub fn about(origin: DVec3, z: DVec3) -> Self {
        Self::new(origin, z, DVec3::ZERO)
    }

    pub fn local(&self, point: DVec3) -> DVec3 {
        self.local_vector(point - self.origin)
    }

    pub fn local_vector(&self, vector: DVec3) -> DVec3 {
        DVec3::new(vector.dot(self.x), vector.dot(self.y), vector.dot(self.z))
    }

    pub fn flatten(&self, point: DVec3) -> DVec2 {
        self.local(point).truncate()
    }

    pub fn lift(&self, point: DVec2) -> DVec3 {
        self.origin + self.x * point.x + self.y * point.y
    }

    /// The unit vector at `angle` from `x`, and the one a quarter turn on.
    pub fn radial(&self, angle: f64) -> (DVec3, DVec3) {
        let (sin, cos) = angle.sin_cos();
        (self.x * cos + self.y * sin, self.y * cos - self.x * sin)
    }

    pub fn axis(&self) -> Axis {
        Axis { origin: self.origin, direction: self.z }
    }

    pub fn affine(&self) -> DAffine3 {
        DAffine3::from_cols(self.x, self.y, self.z, self.origin)
    }
}

/// Accurate near 0 and π, where the arc cosine is not.
pub(crate) fn angle_between(a: DVec3, b: DVec3) -> f64 {
    a.cross(b).length().atan2(a.dot(b))
}

/// The same one of `direction` and its opposite, whichever is given.
pub(crate) fn canonical_direction(direction: DVec3) -> DVec3 {
    // Uneven weights keep the diagonals that designers favour away from a tie.
    let weights = DVec3::new(0.311_7, 0.523_9, 1.0);
    if direction.dot(weights) < 0.0 { -direction } else { direction }
}
