//! The least block or bar that holds a body.

use std::f64::consts::PI;

use super::{Aag, PatchId};
use crate::brep::{Surface, SurfaceKind};
use crate::math::{Axis, Frame};

/// The axes of this many of the largest round faces are tried.
const CANDIDATES: usize = 4;
/// Edges stray from a round face by no more than this share of its diameter.
const STRAY: f64 = 1e-4;

/// A round bar.
#[derive(Clone, Copy)]
pub(crate) struct Bar {
    pub axis: Axis,
    pub length: f64,
    pub diameter: f64,
}

impl Bar {
    fn volume(&self) -> f64 {
        PI / 4.0 * self.diameter * self.diameter * self.length
    }
}

impl Aag<'_> {
    /// The least bar round the body, if that is less than the least block. It lies along the axis
    /// of an outside round face, so that the body can be turned.
    pub fn bar(&self) -> Option<Bar> {
        *self.bar.get_or_init(|| {
            let block: f64 = self.overall_size()?.iter().map(|span| span.length).product();
            let mut rounds: Vec<PatchId> =
                self.patch_ids().filter(|&id| self.bend(id) > 0.0 && self.axis(id).is_some()).collect();
            rounds.sort_by(|&a, &b| self.patch(b).area.total_cmp(&self.patch(a).area));
            let mut tried: Vec<PatchId> = Vec::new();
            for id in rounds {
                if tried.len() < CANDIDATES && !tried.iter().any(|&known| self.coaxial(known, id)) {
                    tried.push(id);
                }
            }
            let bars = tried.into_iter().filter_map(|id| self.bar_about(self.axis(id)?, block));
            bars.min_by(|a, b| a.volume().total_cmp(&b.volume()))
        })
    }

    pub(super) fn bar_axis(&self) -> Option<Axis> {
        self.bar().map(|bar| bar.axis)
    }

    /// None if it has more volume than `most`.
    fn bar_about(&self, axis: Axis, most: f64) -> Option<Bar> {
        let length = self.support(axis.direction) + self.support(-axis.direction);
        let is_small = |bar: &Bar| bar.volume() < most;
        // The crest of a ball or a ring lies on no edge.
        let frame = Frame::about(axis.origin, axis.direction);
        let reach =
            [frame.x, frame.y, -frame.x, -frame.y].map(|way| self.support(way) - axis.origin.dot(way));
        let least = Some(Bar { axis, length, diameter: 2.0 * reach.into_iter().fold(0.0, f64::max) })
            .filter(is_small)?;
        let on_edges =
            self.body.edges.iter().flat_map(|edge| edge.points()).map(|point| 2.0 * axis.distance(point));
        let diameter = on_edges.fold(least.diameter, f64::max);
        // Edges stray a little from their faces, so a cylinder of about that size gives the exact one.
        let cylinders = self
            .patch_ids()
            .filter(|&id| self.patch(id).kind == SurfaceKind::Cylinder && self.is_about(id, &axis));
        let exact = cylinders
            .map(|id| 2.0 / self.bend(id))
            .filter(|own| (own - diameter).abs() <= STRAY * diameter)
            .reduce(f64::max);
        Some(Bar { diameter: exact.unwrap_or(diameter), ..least }).filter(is_small)
    }

    /// Whether a face is round about an axis.
    pub(super) fn is_about(&self, id: PatchId, axis: &Axis) -> bool {
        let tolerance = self.body.tolerance;
        match self.lead(id).surface {
            Surface::Sphere { frame, .. } => axis.distance(frame.origin) <= tolerance.fit,
            _ => self.axis(id).is_some_and(|own| {
                own.direction.cross(axis.direction).length() <= tolerance.angle
                    && axis.distance(own.origin) <= tolerance.fit
            }),
        }
    }
}
