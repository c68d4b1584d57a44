//! Questions about patches that do not touch, answered through the spatial index.

use glam::DVec3;

use super::gap::OPPOSED;
use super::index::Hit;
use super::{Aag, Filling, PatchId};
use crate::brep::{FaceId, Surface, SurfaceKind};
use crate::math::{Axis, Interval};

impl Aag<'_> {
    pub(super) fn patches_of(&self, faces: impl Iterator<Item = FaceId>) -> Vec<PatchId> {
        let mut patches: Vec<PatchId> = faces.map(|face| self.patch_of(face)).collect();
        patches.sort_unstable();
        patches.dedup();
        patches
    }

    /// The first face that `ray` meets within `reach`, not counting one that it starts on.
    pub fn cast(&self, ray: &Axis, reach: f64) -> Option<Hit> {
        self.index.cast(self.body, ray, Interval::new(self.body.tolerance.size, reach))
    }

    /// The greatest `point · direction` on the body.
    pub fn support(&self, direction: DVec3) -> f64 {
        self.index.support(self.body, direction)
    }

    /// The normal of a patch, if it is a plane.
    pub fn plane_normal(&self, id: PatchId) -> Option<DVec3> {
        self.normal(id).filter(|_| self.patch(id).kind == SurfaceKind::Plane)
    }

    /// The included angle of a patch, if it is a cone.
    pub fn cone_angle(&self, id: PatchId) -> Option<f64> {
        let Surface::Cone { half_angle, .. } = self.lead(id).surface else { return None };
        Some(2.0 * half_angle)
    }

    /// Whether two planar patches lie in one plane and face one way.
    pub fn coplanar(&self, a: PatchId, b: PatchId) -> bool {
        self.plane_normal(a).zip(self.plane_normal(b)).is_some_and(|(p, q)| {
            let (tolerance, apart) = (self.body.tolerance, self.patch(a).centroid - self.patch(b).centroid);
            p.distance(q) <= tolerance.angle && apart.dot(p + q).abs() / 2.0 <= tolerance.size
        })
    }

    /// Whether two cylinders, cones or tori share an axis.
    pub fn coaxial(&self, a: PatchId, b: PatchId) -> bool {
        let tolerance = self.body.tolerance;
        self.axis(a).zip(self.axis(b)).is_some_and(|(p, q)| {
            p.direction.cross(q.direction).length() <= tolerance.angle
                && p.distance(q.origin).min(q.distance(p.origin)) <= tolerance.fit
        })
    }

    /// The patches coplanar with one, itself included.
    pub fn coplanar_with(&self, id: PatchId) -> Vec<PatchId> {
        let Some(normal) = self.plane_normal(id) else { return Vec::new() };
        let mut found = self.patches_of(self.index.on_plane(self.body, self.patch(id).centroid, normal));
        found.retain(|&other| self.coplanar(id, other));
        found
    }

    /// The patches coaxial with one, itself included.
    pub fn coaxial_with(&self, id: PatchId) -> Vec<PatchId> {
        let Some(axis) = self.axis(id) else { return Vec::new() };
        let mut found = self.patches_of(self.index.on_axis(self.body, axis));
        found.retain(|&other| self.coaxial(id, other));
        found
    }

    /// Every patch that may face this one across `filling` within `reach`, and some that do not.
    pub fn near_side(&self, id: PatchId, filling: Filling, reach: f64) -> Vec<PatchId> {
        let (patch, reach) = (self.patch(id), reach.min(self.body.bounds.diagonal()));
        let window = match self.normal(id).filter(|_| patch.kind == SurfaceKind::Plane) {
            // The gap is measured up to half the greatest lean away from the normal.
            Some(normal) => patch.bounds.swept(normal * filling.sign() * reach).grown(0.25 * reach),
            None => patch.bounds.grown(reach),
        };
        self.patches_of(self.index.near(window))
    }

    /// The patches that look the other way from behind one, within `reach`. It may list some that
    /// only lie near. The search goes little deeper than the material does, so it is as quick
    /// among a thousand fins as beside one.
    pub fn backing(&self, id: PatchId, reach: f64) -> Vec<PatchId> {
        match self.patch(id).backing.get_or_init(|| (reach, self.find_backing(id, reach))) {
            (known, found) if *known == reach => found.clone(),
            _ => self.find_backing(id, reach),
        }
    }

    fn find_backing(&self, id: PatchId, reach: f64) -> Vec<PatchId> {
        let Some(normal) = self.plane_normal(id) else {
            // These are the rays by which a gap from a curved patch is measured.
            let rays = self.samples(id).map(|at| Axis { origin: at.point, direction: -at.normal });
            return self.patches_of(rays.filter_map(|ray| self.cast(&ray, reach)).map(|hit| hit.face));
        };
        // Staggered faces may overlap where no ray goes, so all that lies that deep is tried.
        let deepest = Interval::of(self.soundings(id).iter().map(|sounding| sounding.1));
        let depth = if deepest.is_empty() { reach } else { reach.min(1.5 * deepest.hi) };
        let (level, fit) = (self.patch(id).centroid.dot(normal), self.body.tolerance.fit);
        let mut found = self.patches_of(self.index.near(self.patch(id).bounds.swept(-normal * depth)));
        found.retain(|&other| match self.plane_normal(other) {
            Some(far) => {
                far.dot(normal) <= OPPOSED && {
                    let levels = self.extent(other, normal);
                    levels.lo < level - fit && levels.hi >= level - depth - fit
                }
            }
            // A smaller curved patch finds this one by its own rays.
            None => self.patch(other).area >= 0.99 * self.patch(id).area,
        });
        found
    }

    /// The share of a patch from which a ray along the outward normal meets the body again.
    pub fn covered(&self, id: PatchId) -> Option<f64> {
        *self.patch(id).covered.get_or_init(|| self.measure_cover(id))
    }

    fn measure_cover(&self, id: PatchId) -> Option<f64> {
        let (mut covered, mut all) = (0.0, 0.0);
        for sample in self.faces_of(id).flat_map(|face| face.sample(3)) {
            let ray = Axis { origin: sample.point, direction: sample.normal };
            covered += self.cast(&ray, f64::INFINITY).map_or(0.0, |_| sample.weight);
            all += sample.weight;
        }
        (all > 0.0).then(|| covered / all)
    }

    /// Where rays from a patch come out on the other side of the material, and after how far.
    pub fn soundings(&self, id: PatchId) -> &[(PatchId, f64)] {
        self.patch(id).soundings.get_or_init(|| {
            let rays = self
                .faces_of(id)
                .flat_map(|face| face.sample(3))
                .map(|at| Axis { origin: at.point, direction: -at.normal });
            rays.filter_map(|ray| self.cast(&ray, f64::INFINITY))
                .map(|hit| (self.patch_of(hit.face), hit.distance))
                .collect()
        })
    }

    /// Whether some of a patch lies on the body's convex hull.
    pub fn on_hull(&self, id: PatchId) -> bool {
        *self.patch(id).on_hull.get_or_init(|| self.find_on_hull(id))
    }

    fn find_on_hull(&self, id: PatchId) -> bool {
        let supports = |point: DVec3, normal: DVec3| {
            let tolerance = self.body.tolerance;
            let level =
                point.dot(normal) + 2.0 * tolerance.fit + 0.1 * tolerance.angle * self.body.bounds.diagonal();
            !self.index.passes(self.body, normal, level)
        };
        match self.normal(id).filter(|_| self.patch(id).kind == SurfaceKind::Plane) {
            Some(normal) => supports(self.patch(id).centroid, normal),
            None if self.patch(id).kind == SurfaceKind::Cylinder
                && self.patch(id).ball_radius.is_some_and(|r| (-1e4..0.0).contains(&r)) =>
            {
                false
            }
            None => self.faces_of(id).any(|face| {
                let mut convex = face.samples().iter().filter(|sample| face.curvatures(sample.uv)[0] > -1e-4);
                convex.any(|sample| supports(sample.point, sample.normal))
            }),
        }
    }
}
