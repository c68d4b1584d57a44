//! The least and greatest distance across a gap between curved patches.

use std::cell::Cell;

use glam::{DVec2, DVec3};

use super::extremes::{Extreme, Spot, Survey};
use super::gap::{Gap, OPPOSED, Thickness};
use super::{Aag, Filling, PatchId};
use crate::brep::SurfaceKind;
use crate::math::Interval;

/// Exporters only approximate the offset of a spline. A distance between free-form faces that
/// varies by no more than this is constant, in mm.
const OFFSET_NOISE: f64 = 0.004;

impl Aag<'_> {
    /// The distance across a gap, with its extremes searched for.
    pub fn thickness(&self, gap: &Gap) -> Thickness {
        match gap.patches.iter().all(|&id| self.patch(id).kind == SurfaceKind::Plane) {
            true => gap.sampled,
            false => *gap.exact.get_or_init(|| self.curved_thickness(gap.patches, gap.side, gap.sampled)),
        }
    }

    /// An extreme lies inside the area where the patches face each other, or on its border, which
    /// is made of the edges of either. `sampled` is what a few rays have found.
    fn curved_thickness(&self, [small, large]: [PatchId; 2], side: Filling, sampled: Thickness) -> Thickness {
        let kinds = [small, large].map(|id| self.patch(id).kind);
        if kinds == [SurfaceKind::Cylinder; 2] && self.coaxial(small, large) {
            return sampled;
        }
        // Farther off, a face that curls round has met the other again.
        let reach = 2.0 * sampled.range.hi + sampled.range.length();
        let distance_to = |other: PatchId| {
            let near = Cell::new(None);
            move |from: Spot| {
                Some(self.opposite_point(from, other, (side, reach), &near)?.distance(from.point))
            }
        };
        let window = self.patch(small).bounds.grown(reach);
        let own =
            self.faces_of(small).map(|face| (Survey::of_face(self.body, face, distance_to(large)), large));
        let rims = self
            .faces_of(large)
            .map(|face| (Survey::of_edges(self.body, face, window, distance_to(small)), small));
        let surveys: Vec<_> = own.chain(rims).collect();

        let noise =
            if kinds.contains(&SurfaceKind::Freeform) { OFFSET_NOISE } else { self.body.tolerance.size };
        let mut values: Vec<f64> = surveys.iter().flat_map(|survey| survey.0.values()).collect();
        values.sort_unstable_by(f64::total_cmp);
        let Some(&median) = values.get(values.len() / 2) else { return sampled };
        let all = Interval::of(values);
        if all.length() <= noise {
            return Thickness { range: Interval::of([median]), ..sampled };
        }
        let least = surveys.iter().filter_map(|(survey, other)| Some((survey.least(Some(all))?, *other)));
        let Some((Extreme { value, spot }, other)) = least.min_by(|a, b| a.0.value.total_cmp(&b.0.value))
        else {
            return sampled;
        };
        let greatest =
            surveys.iter().filter_map(|survey| survey.0.greatest(Some(all))).map(|most| most.value);
        let far = self.opposite_point(spot, other, (side, reach), &Cell::new(None));
        Thickness {
            range: Interval::of(greatest).with(value),
            narrowest: far.map_or(spot.point, |far| far.midpoint(spot.point)),
        }
    }

    /// The point of `other` that lies straight across the middle surface, so that the line to it
    /// meets both faces at one angle. `near` keeps the last such place, where the next search starts.
    fn opposite_point(
        &self,
        Spot { point, normal }: Spot,
        other: PatchId,
        (side, reach): (Filling, f64),
        near: &Cell<Option<DVec2>>,
    ) -> Option<DVec3> {
        // The edges of two sides often lie straight across from each other.
        let slack = 2.0 * self.body.tolerance.size;
        self.patch(other).faces.iter().find_map(|&id| {
            let face = Some(self.body.face(id)).filter(|face| face.bounds.grown(reach).contains(point))?;
            let slid = near.get().map(|near| face.surface.slide(point, near));
            let slid = slid.filter(|&uv| face.surface.point(uv).distance(point) <= reach);
            let mut uv = slid.unwrap_or_else(|| face.surface.locate(point, None));
            for _ in 0..8 {
                let (foot, far) = face.at(uv);
                let across = (normal - far).try_normalize()?;
                let run = (foot - point).dot(far) / across.dot(far);
                let to = point + across * run;
                if far.dot(normal) > OPPOSED || !(-slack..reach).contains(&(run * side.sign())) {
                    return None;
                }
                if to.distance(foot) <= slack {
                    near.set(Some(uv));
                    return (face.region.contains(uv) || self.has_edge_near(id, to, slack)).then_some(to);
                }
                uv = face.surface.slide(to, uv);
            }
            None
        })
    }
}
