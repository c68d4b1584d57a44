//! The shape of a hollow as seen from a direction: which way it runs, how far its walls close
//! round it, and how far it reaches.

use std::f64::consts::{PI, TAU};

use glam::{DVec2, DVec3};

use super::{Aag, Convexity, PatchId};
use crate::brep::{Face, SurfaceKind};
use crate::math::{Frame, Interval, canonical_direction, planar, widest_gap};

/// A free-form face runs along a direction if its normals are this near to square to it.
const FREE_WALL_SLACK: f64 = 0.01;
/// A wall closes a side of a hollow if its normal has this much of the way back.
const LOOKS_BACK: f64 = 0.1;
/// A rectangle that lies along no wall must be this much smaller than one that does.
const SKEW_GAIN: f64 = 0.95;
/// A relief wraps about half way round its axis, less what the rounds on its edges take.
const MIN_RELIEF_SWEEP: f64 = 135_f64.to_radians();

impl Aag<'_> {
    /// Whether all of a face runs along a direction.
    pub fn runs_along(&self, id: PatchId, way: DVec3) -> bool {
        let slack = 10.0 * self.body.tolerance.angle;
        match self.patch(id).kind {
            SurfaceKind::Plane => self.normal(id).is_some_and(|normal| normal.dot(way).abs() <= slack),
            SurfaceKind::Cylinder => {
                self.axis(id).is_some_and(|axis| axis.direction.cross(way).length() <= slack)
            }
            SurfaceKind::Freeform => self.samples(id).all(|at| at.normal.dot(way).abs() <= FREE_WALL_SLACK),
            _ => false,
        }
    }

    /// The one direction along which all of some faces run, if there is one.
    pub fn common_run(&self, faces: &[PatchId]) -> Option<DVec3> {
        let cylinder = faces.iter().find(|&&id| self.patch(id).kind == SurfaceKind::Cylinder);
        let across_normals = || {
            let normals_of = |&id: &PatchId| match self.plane_normal(id) {
                Some(normal) => vec![normal],
                None => self.samples(id).map(|at| at.normal).collect(),
            };
            let flats = || faces.iter().filter_map(|&id| self.plane_normal(id));
            let widest = |first: DVec3, others: &mut dyn Iterator<Item = DVec3>| {
                let crossed = others.map(|normal| normal.cross(first));
                crossed.max_by(|a, b| a.length().total_cmp(&b.length())).filter(|way| way.length() > 0.02)
            };
            let first = flats().next().or_else(|| normals_of(faces.first()?).pop())?;
            widest(first, &mut flats()).or_else(|| widest(first, &mut faces.iter().flat_map(normals_of)))
        };
        let way =
            cylinder.and_then(|&id| Some(self.axis(id)?.direction)).or_else(across_normals)?.normalize();
        faces.iter().all(|&id| self.runs_along(id, way)).then(|| canonical_direction(way))
    }

    /// How far the normals of some walls turn about `up`: a quarter turn in a corner, half a turn
    /// in a channel, and more if the walls close round something.
    pub fn wrap(&self, walls: &[PatchId], up: DVec3) -> f64 {
        let frame = Frame::about(DVec3::ZERO, up);
        let bearing = |normal: DVec3| frame.flatten(normal).to_angle();
        let arc = |&id: &PatchId| {
            let sweep = match self.axis(id) {
                Some(axis) if axis.direction.dot(up).abs() > 0.7 => self.sweep(id).unwrap_or(0.0),
                _ => 0.0,
            };
            let middle = self.normal(id).map(bearing);
            middle.map_or(Interval::new(0.0, TAU), |middle| Interval::of([middle]).grown(sweep / 2.0 + 1e-9))
        };
        match walls {
            [] => 0.0,
            _ => widest_gap(walls.iter().map(arc), TAU).map_or(TAU, |gap| TAU - gap.length()),
        }
    }

    /// The share of the outline of some floors along which the walls rise. Both are in order.
    pub fn walled_share(&self, floors: &[PatchId], walls: &[PatchId]) -> f64 {
        let outline = floors.iter().flat_map(|&floor| self.joins(floor)).filter(|join| join.outer);
        let (mut walled, mut all) = (0.0, 0.0);
        for join in outline.filter(|join| floors.binary_search(&join.beyond).is_err()) {
            all += join.length;
            if join.convexity != Convexity::Convex && walls.binary_search(&join.beyond).is_ok() {
                walled += join.length;
            }
        }
        walled / all
    }

    /// Whether a wall is a dog-bone relief: a round that is drilled past a corner, so that a
    /// square part fits. It leaves the flat walls at outside edges.
    pub fn is_relief(&self, id: PatchId, walls: &[PatchId]) -> bool {
        let leaves_flat = |join: &&super::Join| {
            join.convexity == Convexity::Convex
                && self.patch(join.beyond).kind == SurfaceKind::Plane
                && walls.binary_search(&join.beyond).is_ok()
        };
        self.patch(id).kind == SurfaceKind::Cylinder
            && self.bend(id) < 0.0
            && self.joins(id).iter().any(|join| leaves_flat(&join))
            && self.sweep(id).is_some_and(|sweep| sweep > MIN_RELIEF_SWEEP)
    }

    /// The greatest `point · way` in a hollow: that of its outline, but not past the walls that close
    /// that side, as a floor runs on into a relief or through a gap in a wall.
    pub fn clear_reach(&self, outline: &[PatchId], walls: &[PatchId], way: DVec3) -> f64 {
        let highest = |faces: &mut dyn Iterator<Item = &PatchId>| {
            faces.map(|&id| self.extent(id, way).hi).reduce(f64::max)
        };
        let looks_back =
            |id: PatchId, least: f64| self.normal(id).is_none_or(|normal| normal.dot(way) < -least);
        let is_flat_end = |&id: &PatchId| self.plane_normal(id).is_some() && looks_back(id, 0.999);
        let has_flat_end = walls.iter().any(is_flat_end);
        let is_in_relief = |id: PatchId| {
            let eased = self.easing(id).map_or(&[][..], |easing| &easing.lands);
            eased.iter().chain([&id]).any(|&face| self.is_relief(face, walls))
        };
        let closes = |&&id: &&PatchId| {
            let least = if self.plane_normal(id).is_some() { LOOKS_BACK } else { -LOOKS_BACK };
            looks_back(id, least) && !is_in_relief(id)
        };
        // A wall with another at its back only juts into the hollow.
        let is_last = |limit: &f64| {
            let looks_on = |id: PatchId| self.plane_normal(id).is_some_and(|normal| normal.dot(way) > 0.999);
            !walls.iter().any(|&id| looks_on(id) && self.patch(id).centroid.dot(way) >= *limit)
        };
        let limit = has_flat_end.then(|| highest(&mut walls.iter().filter(closes))).flatten().filter(is_last);
        highest(&mut outline.iter()).unwrap_or(f64::NAN).min(limit.unwrap_or(f64::INFINITY))
    }

    /// The direction of a hollow's length, seen along `up`: along its flat walls if they are square
    /// to each other, and else along the least rectangle round its outline.
    pub fn lengthwise(&self, outline: &[PatchId], walls: &[PatchId], up: DVec3) -> Option<DVec3> {
        let size =
            |way: DVec3| self.clear_reach(outline, walls, way) + self.clear_reach(outline, walls, -way);
        let longer = |way: DVec3| if size(way) >= size(up.cross(way)) { way } else { up.cross(way) };
        let is_main = |&&id: &&PatchId| self.easing(id).is_none();
        let along_flat = |&id: &PatchId| up.cross(self.plane_normal(id)?).try_normalize();
        let ways: Vec<DVec3> = walls.iter().filter(is_main).filter_map(along_flat).collect();
        let is_square = |a: DVec3, b: DVec3| (2.0 * a.angle_between(b)).sin().abs() < 1e-3;
        if let [first, _, ..] = ways[..]
            && ways.iter().all(|&way| is_square(way, first))
        {
            return Some(longer(first));
        }
        let least = self.long_direction(outline, up)?;
        // Round walls are only sampled, which may turn the least rectangle a little off a flat one.
        let nearest = ways.into_iter().map(|way| [way, up.cross(way)]).flat_map(IntoIterator::into_iter);
        let nearest = nearest.max_by(|a, b| a.dot(least).abs().total_cmp(&b.dot(least).abs()));
        let area = |way: DVec3| size(way) * size(up.cross(way));
        let is_near =
            |way: &DVec3| way.dot(least).abs() > (PI / 36.0).cos() && SKEW_GAIN * area(*way) <= area(least);
        Some(longer(nearest.filter(is_near).unwrap_or(least)))
    }

    /// The long side of the least rectangle round some faces, seen along `view`.
    pub fn long_direction(&self, faces: &[PatchId], view: DVec3) -> Option<DVec3> {
        let frame = Frame::about(DVec3::ZERO, view);
        let faces = faces.iter().flat_map(|&patch| self.faces_of(patch));
        let mut edges: Vec<_> = faces.flat_map(Face::rim).map(|coedge| coedge.edge).collect();
        edges.sort_unstable();
        edges.dedup();
        let points = edges.into_iter().flat_map(|edge| self.body.edge(edge).points());
        let points: Vec<DVec2> = points.map(|point| frame.flatten(point)).collect();
        Some(frame.lift(planar::long_direction(points)?))
    }
}
