//! Keeps the pieces of a part from running into each other.

use glam::{DVec2, DVec3};

use super::carrier::Curve;
use super::profile::Profile;
use super::skin::{Rail, middle};
use crate::math::{Frame, index_type};

index_type!(
    /// A box's place in the space.
    BlockId
);

/// A box about the origin of its frame.
#[derive(Clone, Copy)]
pub(super) struct Block {
    pub frame: Frame,
    pub half: DVec3,
}

impl Block {
    /// Boxes that follow a profile swept along a rail. They stop short of its ends, so that two
    /// flanges may share a corner.
    pub fn along(rail: &Rail, profile: &Profile, thickness: f64) -> Vec<Self> {
        let curve = Curve { from: middle(rail.from), via: rail.via.map(middle), to: middle(rail.to) };
        let mut points = vec![curve.from, curve.to];
        if let Some((circle, radius)) = curve.circle() {
            let sweep = circle.flatten(curve.to).to_angle();
            points = (0..=6)
                .map(|i| circle.lift(DVec2::from_angle(sweep * f64::from(i) / 6.0) * radius))
                .collect();
        }
        let starts = std::iter::once(&DVec2::ZERO).chain(&profile.trace);
        let across = |(&from, &to): (&DVec2, &DVec2)| {
            points.windows(2).map(move |ends| {
                let (x, (centre, direction)) =
                    ((ends[1] - ends[0]).normalize(), (from.midpoint(to), (to - from).normalize()));
                let lift = |flat: DVec2| x.cross(rail.up) * flat.x + rail.up * flat.y;
                Self {
                    frame: Frame::new(ends[0].midpoint(ends[1]) + lift(centre), lift(direction.perp()), x),
                    half: DVec3::new(
                        ends[0].distance(ends[1]) - 0.4 * thickness,
                        from.distance(to),
                        1.2 * thickness,
                    ) / 2.0,
                }
            })
        };
        starts.zip(&profile.trace).flat_map(across).collect()
    }

    fn axes(&self) -> [DVec3; 3] {
        [self.frame.x, self.frame.y, self.frame.z]
    }

    /// By the separating axis test.
    fn meets(&self, other: &Self) -> bool {
        let reach =
            |block: &Self, direction: DVec3| block.frame.local_vector(direction).abs().dot(block.half);
        let separates = |direction: DVec3| {
            (self.frame.origin - other.frame.origin).dot(direction).abs()
                > reach(self, direction) + reach(other, direction) + 1e-9
        };
        let crossed = self.axes().into_iter().flat_map(|a| other.axes().map(|b| a.cross(b)));
        !self.axes().into_iter().chain(other.axes()).chain(crossed).any(separates)
    }
}

#[derive(Default)]
pub(super) struct Space(Vec<Block>);

impl Space {
    /// Takes the boxes and names the last, unless one meets an earlier box other than `parent`.
    pub fn claim(&mut self, blocks: &[Block], parent: Option<BlockId>) -> Option<BlockId> {
        let mut others =
            self.0.iter().enumerate().filter(|other| Some(other.0) != parent.map(BlockId::index));
        if others.any(|other| blocks.iter().any(|block| block.meets(other.1))) {
            return None;
        }
        self.0.extend(blocks);
        Some(BlockId::new(self.0.len() - 1))
    }
}
