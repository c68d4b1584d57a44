//! A grid over a free-form face, which tells a ray where to start its search.

use glam::{DVec2, DVec3};

use super::freeform::Freeform;
use crate::math::{Aabb, BoxTree, Interval};

pub(super) struct Cells {
    /// The parameters of each cell's middle, with the point and the derivatives there.
    pub middles: Vec<(DVec2, [DVec3; 3])>,
    /// The size of one cell, in parameters.
    pub size: DVec2,
    /// A box round each cell, padded because the surface bulges between its samples.
    pub tree: BoxTree,
}

impl Cells {
    pub fn new(freeform: &Freeform, bounds: [Interval; 2]) -> Self {
        let counts = [0, 1].map(|i| {
            let share = bounds[i].length() / freeform.domain[i].length();
            ((freeform.pieces[i] as f64 * share) as usize).clamp(4, 24)
        });
        let points = |us: &mut dyn Iterator<Item = f64>, vs: Vec<f64>| -> Vec<DVec2> {
            us.flat_map(|u| vs.iter().map(move |&v| DVec2::new(u, v))).collect()
        };
        let middles = points(&mut bounds[0].middles(counts[0]), bounds[1].middles(counts[1]).collect());
        let corners = points(&mut bounds[0].steps(counts[0]), bounds[1].steps(counts[1]).collect());
        let corners: Vec<DVec3> = corners.into_iter().map(|uv| freeform.at(uv)[0]).collect();
        let middles: Vec<_> = middles.into_iter().map(|uv| (uv, freeform.at(uv))).collect();
        let cell = |(place, (_, middle)): (usize, &(DVec2, [DVec3; 3]))| {
            let first = place + place / counts[1];
            let own = [0, 1, counts[1] + 1, counts[1] + 2].map(|step| corners[first + step]);
            let bounds = Aabb::of(own.into_iter().chain([middle[0]]));
            bounds.grown(0.15 * bounds.diagonal())
        };
        let boxes: Vec<Aabb> = middles.iter().enumerate().map(cell).collect();
        let size = DVec2::from([0, 1].map(|i| bounds[i].length() / counts[i] as f64));
        Self { size, tree: BoxTree::new(boxes.into_iter()), middles }
    }
}
