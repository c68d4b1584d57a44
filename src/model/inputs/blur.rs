//! Makes the rows of a generated part look like those of shapes that the generators cannot build:
//! lofted walls, and walls with draft. Training sees some parts so.

use std::ops::Range;

use half::f16;

use super::{ARC_WIDTH, Inputs, NODE_WIDTH};

/// The shares of the parts that get free-form faces, and draft.
const FREE_FORM_PARTS: f32 = 0.25;
const DRAFTED_PARTS: f32 = 0.15;

/// Columns of the rows that `nodes::row` fills.
mod nodes {
    use std::ops::Range;

    pub const IS_FREE_FORM: usize = 5;
    pub const IS_WHOLE_ROUND: usize = 31;
    /// Its type, its straight edges, its sweep, and how its plane or axis lies in the body.
    pub const OF_SIMPLE_SURFACE: [Range<usize>; 5] = [0..6, 22..23, 26..27, 29..44, 45..46];
    pub const OF_RADIUS: [Range<usize>; 3] = [25..26, 27..29, 63..64];
    /// Whether it is just a quarter or half round, and just parallel or square to other faces.
    pub const EXACT: [Range<usize>; 3] = [29..31, 38..40, 41..43];
}

/// Likewise for `arcs::rows`.
mod arcs {
    use std::ops::Range;

    /// Straight edges, round angles, and how the planes or axes lie to each other.
    pub const OF_SIMPLE_SURFACES: [Range<usize>; 4] = [3..4, 6..11, 12..15, 18..21];
    /// Over the plane of the row's own patch, and over that of the other.
    pub const HEIGHTS: [Range<usize>; 2] = [25..32, 36..43];
    pub const EXACT: [Range<usize>; 3] = [6..9, 13..15, 18..19];
}

fn clear(row: &mut [f16], columns: &[Range<usize>]) {
    columns.iter().for_each(|columns| row[columns.clone()].fill(f16::ZERO));
}

impl Inputs {
    /// Only for the usual rows, and not those of coordinates.
    pub fn blurred(&self, random: &mut fastrand::Rng) -> Self {
        let mut inputs = self.clone();
        if random.f32() < FREE_FORM_PARTS {
            let share = 0.1 + 0.4 * random.f32();
            inputs.make_free_form(share, random);
        }
        if random.f32() < DRAFTED_PARTS {
            inputs.nodes.chunks_exact_mut(NODE_WIDTH).for_each(|row| clear(row, &nodes::EXACT));
            inputs.arcs.chunks_exact_mut(ARC_WIDTH).for_each(|row| clear(row, &arcs::EXACT));
        }
        inputs
    }

    /// A free-form face has no plane and no axis, and so none of the numbers that come from those.
    fn make_free_form(&mut self, share: f32, random: &mut fastrand::Rng) {
        let mut is_free = Vec::new();
        for row in self.nodes.chunks_exact_mut(NODE_WIDTH) {
            let is_chosen = row[nodes::IS_WHOLE_ROUND] == f16::ZERO && random.f32() < share;
            is_free.push(is_chosen);
            if is_chosen {
                clear(row, &nodes::OF_SIMPLE_SURFACE);
                row[nodes::IS_FREE_FORM] = f16::ONE;
                // A free-form blend still has a radius.
                if random.bool() {
                    clear(row, &nodes::OF_RADIUS);
                }
            }
        }
        for (pair, rows) in self.pairs.iter().zip(self.arcs.chunks_exact_mut(2 * ARC_WIDTH)) {
            for (own, row) in rows.chunks_exact_mut(ARC_WIDTH).enumerate() {
                for (end, heights) in [own, 1 - own].into_iter().zip(arcs::HEIGHTS) {
                    if is_free[pair[end] as usize] {
                        clear(row, &arcs::OF_SIMPLE_SURFACES);
                        clear(row, &[heights]);
                    }
                }
            }
        }
    }
}
