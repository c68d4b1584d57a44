//! Surfaces. The four round kinds turn a profile about their frame's `z`: `u` is the angle,
//! `v` runs along the profile, and the natural normal points away from the axis or tube.

use std::f64::consts::{FRAC_PI_2, PI};

use glam::{DVec2, DVec3};

use super::closure::Closure;
use super::freeform::Freeform;
use crate::math::deadline;
use crate::math::{Axis, Frame, Interval};

#[derive(Clone, Debug)]
pub(crate) enum Surface {
    Plane(Frame),
    Cylinder {
        frame: Frame,
        radius: f64,
    },
    /// One nappe, opening along `z` from the origin; `v` is the distance from the apex.
    Cone {
        frame: Frame,
        half_angle: f64,
    },
    Sphere {
        frame: Frame,
        radius: f64,
    },
    /// A negative `major` is the inner, lemon-shaped sheet of a torus that crosses its axis.
    Torus {
        frame: Frame,
        major: f64,
        minor: f64,
    },
    Freeform(Box<Freeform>),
}

/// The type of a face's surface, after splines have been recovered as what they really are.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, serde::Serialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum SurfaceKind {
    /// Flat.
    Plane,
    /// A circular cylinder.
    Cylinder,
    /// A circular cone.
    Cone,
    /// A sphere.
    Sphere,
    /// A torus.
    Torus,
    /// A spline, swept or offset surface that is none of the others.
    Freeform,
}

impl SurfaceKind {
    /// As in JSON and in rules.
    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Plane => "plane",
            Self::Cylinder => "cylinder",
            Self::Cone => "cone",
            Self::Sphere => "sphere",
            Self::Torus => "torus",
            Self::Freeform => "freeform",
        }
    }
}

impl Surface {
    pub fn kind(&self) -> SurfaceKind {
        match self {
            Self::Plane(_) => SurfaceKind::Plane,
            Self::Cylinder { .. } => SurfaceKind::Cylinder,
            Self::Cone { .. } => SurfaceKind::Cone,
            Self::Sphere { .. } => SurfaceKind::Sphere,
            Self::Torus { .. } => SurfaceKind::Torus,
            Self::Freeform(_) => SurfaceKind::Freeform,
        }
    }

    /// The axis of a cylinder, cone or torus.
    pub fn axis(&self) -> Option<Axis> {
        match self {
            Self::Cylinder { frame, .. } | Self::Cone { frame, .. } | Self::Torus { frame, .. } => {
                Some(frame.axis())
            }
            _ => None,
        }
    }

    /// The profile at `v`, as distance from the axis and height, with its derivative.
    pub(super) fn profile(&self, v: f64) -> (DVec2, DVec2) {
        let arc = |major: f64, minor: f64| {
            let out = DVec2::from_angle(v) * minor;
            (out + DVec2::X * major, out.perp())
        };
        match *self {
            Self::Cylinder { radius, .. } => (DVec2::new(radius, v), DVec2::Y),
            Self::Cone { half_angle, .. } => {
                let slope = DVec2::from(half_angle.sin_cos());
                (slope * v, slope)
            }
            Self::Sphere { radius, .. } => arc(0.0, radius),
            Self::Torus { major, minor, .. } => arc(major, minor),
            Self::Plane(_) | Self::Freeform(_) => (DVec2::X * v, DVec2::X),
        }
    }

    /// The point and both first derivatives.
    pub fn at(&self, uv: DVec2) -> [DVec3; 3] {
        match self {
            Self::Plane(frame) => [frame.lift(uv), frame.x, frame.y],
            Self::Freeform(freeform) => freeform.at(uv),
            Self::Cylinder { frame, .. }
            | Self::Cone { frame, .. }
            | Self::Sphere { frame, .. }
            | Self::Torus { frame, .. } => {
                let ((out, round), (place, slope)) = (frame.radial(uv.x), self.profile(uv.y));
                let point = frame.origin + out * place.x + frame.z * place.y;
                [point, round * place.x, out * slope.x + frame.z * slope.y]
            }
        }
    }

    pub fn point(&self, uv: DVec2) -> DVec3 {
        self.at(uv)[0]
    }

    /// The natural unit normal.
    pub fn normal(&self, uv: DVec2) -> DVec3 {
        match self {
            Self::Plane(frame) => frame.z,
            Self::Freeform(freeform) => freeform.normal(uv),
            Self::Cylinder { frame, .. }
            | Self::Cone { frame, .. }
            | Self::Sphere { frame, .. }
            | Self::Torus { frame, .. } => {
                let slope = self.profile(uv.y).1.normalize_or_zero();
                frame.radial(uv.x).0 * slope.y - frame.z * slope.x
            }
        }
    }

    /// The point, both first derivatives and the natural unit normal, for the work of one of them.
    pub fn with_normal(&self, uv: DVec2) -> [DVec3; 4] {
        let [point, du, dv] = self.at(uv);
        let normal = match self {
            Self::Plane(frame) => frame.z,
            Self::Freeform(free) => free.normal_given(uv, du, dv),
            Self::Cylinder { radius, .. } => du.cross(dv) / radius,
            _ => self.normal(uv),
        };
        [point, du, dv, normal]
    }

    /// The parameters of the nearest point. `near` speeds the search on a free surface.
    pub fn locate(&self, point: DVec3, near: Option<DVec2>) -> DVec2 {
        deadline::check();
        let polar = |frame: &Frame, v: &dyn Fn(f64, f64) -> f64| {
            let local = frame.local(point);
            DVec2::new(local.y.atan2(local.x), v(local.truncate().length(), local.z))
        };
        match self {
            Self::Plane(frame) => frame.flatten(point),
            Self::Cylinder { frame, .. } => {
                let local = frame.local(point);
                DVec2::new(local.y.atan2(local.x), local.z)
            }
            Self::Cone { frame, half_angle } => {
                polar(frame, &|out, z| (out * half_angle.sin() + z * half_angle.cos()).max(0.0))
            }
            Self::Sphere { frame, .. } => polar(frame, &|out, z| z.atan2(out)),
            Self::Torus { frame, major, .. } => polar(frame, &|out, z| z.atan2(out - major)),
            Self::Freeform(freeform) => freeform.locate(point, near),
        }
    }

    /// As `locate`, for a point off the surface whose foot is known to be near `near`. It spares a
    /// free surface the search for a nearer place elsewhere.
    pub fn slide(&self, point: DVec3, near: DVec2) -> DVec2 {
        deadline::check();
        match self {
            Self::Freeform(freeform) => freeform.descend(point, near).1,
            _ => self.locate(point, None),
        }
    }

    pub fn distance(&self, point: DVec3) -> f64 {
        self.point(self.locate(point, None)).distance(point)
    }

    /// The principal curvatures, the lesser first; positive where the natural normals spread.
    pub fn curvatures(&self, uv: DVec2) -> [f64; 2] {
        let along_profile = match self {
            Self::Plane(_) => return [0.0; 2],
            Self::Freeform(freeform) => return freeform.curvatures(uv),
            Self::Sphere { radius, .. } => return [1.0 / radius; 2],
            Self::Torus { minor, .. } => 1.0 / minor,
            Self::Cylinder { .. } | Self::Cone { .. } => 0.0,
        };
        let (place, slope) = self.profile(uv.y);
        let round = slope.normalize_or_zero().y / place.x.max(1e-9);
        [round.min(along_profile), round.max(along_profile)]
    }

    pub(super) fn closure(&self) -> Closure {
        let round = Closure { u_cycle: Some(2.0 * PI), v_cycle: None, floor: None, ceiling: None };
        let capped = |v: f64| Closure { floor: Some(-v), ceiling: Some(v), ..round };
        match self {
            Self::Plane(_) => Closure { u_cycle: None, ..round },
            Self::Cylinder { .. } => round,
            Self::Cone { .. } => Closure { floor: Some(0.0), ..round },
            Self::Sphere { .. } => capped(FRAC_PI_2),
            Self::Torus { major, minor, .. } if *major <= *minor * (1.0 + 1e-9) => {
                capped(Interval::new(-1.0, 1.0).clamp(-major / minor).acos())
            }
            Self::Torus { .. } => Closure { v_cycle: Some(2.0 * PI), ..round },
            Self::Freeform(freeform) => freeform.closure(),
        }
    }

    /// The surface `distance` along the natural normal, unless that folds it over.
    pub(super) fn offset(self, distance: f64) -> Option<Self> {
        let grown = |radius: f64| Some(radius + distance).filter(|&radius| radius > 0.0);
        let moved = |frame: Frame, by: f64| Frame { origin: frame.origin + frame.z * by, ..frame };
        Some(match self {
            Self::Plane(frame) => Self::Plane(moved(frame, distance)),
            Self::Cylinder { frame, radius } => Self::Cylinder { frame, radius: grown(radius)? },
            Self::Cone { frame, half_angle } => {
                Self::Cone { frame: moved(frame, -distance / half_angle.sin()), half_angle }
            }
            Self::Sphere { frame, radius } => Self::Sphere { frame, radius: grown(radius)? },
            Self::Torus { frame, major, minor } => Self::Torus { frame, major, minor: grown(minor)? },
            Self::Freeform(freeform) => Self::Freeform(Box::new(freeform.offset(distance))),
        })
    }

    /// The same surface in the frame that suits a face with this boundary: a sphere with its poles
    /// far from the edges, and a plane with `x` along `longest`.
    pub(super) fn framed_for(self, boundary: impl Iterator<Item = DVec3> + Clone, longest: DVec3) -> Self {
        match (self, boundary.clone().next()) {
            (Self::Plane(frame), Some(first)) => {
                Self::Plane(Frame::new(frame.lift(frame.flatten(first)), frame.z, longest))
            }
            (Self::Sphere { frame, radius }, Some(_)) => {
                let boundary: Vec<DVec3> = boundary.collect();
                let nearness = |pole: &DVec3| {
                    Interval::of(boundary.iter().map(|p| (p - frame.origin).dot(*pole).abs())).hi
                };
                let spiral = Interval::new(0.0, 1.0)
                    .middles(24)
                    .enumerate()
                    .map(|(i, z)| frame.radial(2.4 * i as f64).0 * (1.0 - z * z).sqrt() + frame.z * z);
                let rated = spiral.map(|pole| (nearness(&pole), pole));
                let pole = rated.min_by(|a, b| a.0.total_cmp(&b.0)).map_or(frame.z, |best| best.1);
                Self::Sphere { frame: Frame::about(frame.origin, pole), radius }
            }
            (other, _) => other,
        }
    }
}
