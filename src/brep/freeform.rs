//! Spline, swept and offset surfaces, which are only known point by point.

use std::f64::consts::TAU;
use std::sync::OnceLock;

use glam::{DAffine3, DMat2, DVec2, DVec3};
use truck_geometry::prelude::{ExtrudedCurve, ParametricSurface, RevolutedCurve, Vector3};

use super::closure::Closure;
use super::curve::Curve;
use super::spacing::Spacing;
use super::spline::{self, Knots, SplineSurface};
use crate::math::{Axis, Interval};

#[derive(Clone, Debug)]
enum Definition {
    Spline(SplineSurface),
    Extruded(ExtrudedCurve<Curve, Vector3>),
    Revolved(RevolutedCurve<Curve>),
    Offset(Box<Freeform>, f64),
    Moved(Box<Freeform>, DAffine3),
}

#[derive(Clone, Debug)]
pub(crate) struct Freeform {
    definition: Definition,
    /// A surface that closes only in its second parameter has the two swapped, so that it closes in `u`.
    swapped: bool,
    pub domain: [Interval; 2],
    /// How many pieces of simple shape there are along `u` and `v`.
    pub pieces: [usize; 2],
    /// Along the parameters of the definition, whether or not they are swapped.
    spacings: [Spacing; 2],
    closed: [bool; 2],
    /// Points nearer than this are one.
    gap: f64,
    seeds: OnceLock<Vec<(DVec2, DVec3)>>,
}

fn vector(of_truck: impl Into<[f64; 3]>) -> DVec3 {
    of_truck.into().into()
}

impl Freeform {
    pub(super) fn spline(surface: SplineSurface, gap: f64) -> Self {
        let knots = Knots::of_surface(&surface);
        let (domain, pieces) = (knots.map(Knots::domain), knots.map(|k| k.spans().count() * k.degree));
        let spacings = [0, 1].map(|i| {
            let length_at = |span: Interval, share: f64| {
                let mut uv = DVec2::splat(domain[1 - i].at(share));
                uv[i] = span.at(0.5);
                spline::on_surface(&surface, uv)[1 + i].length() * span.length()
            };
            Spacing::evened(knots[i].breaks(), |span| length_at(span, 0.2) + length_at(span, 0.8))
        });
        Self::new(Definition::Spline(surface), spacings, pieces, gap)
    }

    pub(super) fn extruded(curve: Curve, domain: [Interval; 2], along: DVec3, gap: f64) -> Self {
        let pieces = [3 * curve.pieces(), 1];
        let spacings = [spacing_of(&curve, domain[0]), Spacing::as_written(vec![domain[1].lo, domain[1].hi])];
        let definition = ExtrudedCurve::by_extrusion(curve, along.to_array().into());
        Self::new(Definition::Extruded(definition), spacings, pieces, gap)
    }

    pub(super) fn revolved(curve: Curve, range: Interval, axis: Axis, gap: f64) -> Self {
        let pieces = [12, 3 * curve.pieces()];
        let spacings = [Spacing::as_written(vec![0.0, TAU]), spacing_of(&curve, range)];
        let (origin, direction) = (axis.origin.to_array(), axis.direction.to_array());
        let definition = RevolutedCurve::by_revolution(curve, origin.into(), direction.into());
        Self::new(Definition::Revolved(definition), spacings, pieces, gap)
    }

    pub(super) fn offset(self, distance: f64) -> Self {
        self.derived(|base| Definition::Offset(base, distance))
    }

    pub(super) fn moved(self, motion: DAffine3) -> Self {
        self.derived(|base| Definition::Moved(base, motion))
    }

    fn derived(self, define: impl FnOnce(Box<Self>) -> Definition) -> Self {
        let (spacings, pieces, gap) =
            ([0, 1].map(|i| Spacing::as_written(self.breaks(i))), self.pieces, self.gap);
        Self::new(define(Box::new(self)), spacings, pieces, gap)
    }

    fn new(definition: Definition, spacings: [Spacing; 2], pieces: [usize; 2], gap: f64) -> Self {
        let (domain, seeds) =
            (spacings.each_ref().map(|own| Interval::of(own.breaks.iter().copied())), OnceLock::new());
        let mut this =
            Self { definition, swapped: false, domain, pieces, spacings, closed: [false; 2], gap, seeds };
        let closes = |along: usize| {
            let at = |share: f64, other: f64| {
                this.at_shares(if along == 0 { [share, other] } else { [other, share] })
            };
            let diameter = at(0.0, 0.4).distance(at(0.5, 0.4));
            [0.0, 0.4, 1.0].iter().all(|&s| at(0.0, s).distance(at(1.0, s)) <= gap.min(0.01 * diameter))
        };
        this.closed = [closes(0), closes(1)];
        if this.closed == [false, true] {
            this.domain = [domain[1], Interval::new(-domain[0].hi, -domain[0].lo)];
            (this.swapped, this.closed, this.pieces) = (true, [true, false], [pieces[1], pieces[0]]);
        }
        this
    }

    /// The ends of a parameter's domain, and the places between where the surface may kink or change pace.
    pub(super) fn breaks(&self, axis: usize) -> Vec<f64> {
        match (self.swapped, axis) {
            (true, 1) => self.spacings[0].breaks.iter().rev().map(|own| -own).collect(),
            (true, _) => self.spacings[1].breaks.clone(),
            (false, _) => self.spacings[axis].breaks.clone(),
        }
    }

    fn at_shares(&self, [u, v]: [f64; 2]) -> DVec3 {
        self.at(DVec2::new(self.domain[0].at(u), self.domain[1].at(v)))[0]
    }

    pub(super) fn as_spline(&self) -> Option<&SplineSurface> {
        if let Definition::Spline(surface) = &self.definition { Some(surface) } else { None }
    }

    /// Whether this is a line or a circle turned about an axis, and so alike all along.
    pub(super) fn is_simple_revolution(&self) -> bool {
        let simple = |curve: &Curve| curve.kind() != super::CurveKind::Other;
        matches!(&self.definition, Definition::Revolved(definition) if simple(definition.entity_curve()))
    }

    pub(super) fn closure(&self) -> Closure {
        let cycle = |i: usize| self.closed[i].then_some(self.domain[i].length());
        let pole = |v: f64| {
            let apart = |u: f64| self.at_shares([0.0, v]).distance(self.at_shares([u, v]));
            let shrinks = self.closed == [true, false] && apart(0.3).max(apart(0.6)) <= self.gap;
            shrinks.then_some(self.domain[1].at(v))
        };
        let ceiling = pole(1.0);
        let floor = pole(0.0).or(ceiling.map(|_| self.domain[1].lo));
        Closure { u_cycle: cycle(0), v_cycle: cycle(1), floor, ceiling }
    }

    /// Whether `uv` is within the domain, or can be wrapped into it.
    pub(super) fn in_domain(&self, uv: DVec2) -> bool {
        (0..2).all(|i| self.closed[i] || self.domain[i].contains(uv[i]))
    }

    /// The same place, within the domain.
    fn confine(&self, uv: DVec2) -> DVec2 {
        let along = |i: usize| match self.domain[i] {
            domain if domain.contains(uv[i]) => uv[i],
            domain if self.closed[i] => domain.wrap(uv[i]),
            domain => domain.clamp(uv[i]),
        };
        DVec2::new(along(0), along(1))
    }

    pub fn at(&self, uv: DVec2) -> [DVec3; 3] {
        let uv = self.confine(uv);
        let own = if self.swapped { uv.perp() } else { uv };
        let [(u, u_pace), (v, v_pace)] = [0, 1].map(|i| self.spacings[i].written(own[i]));
        let own = DVec2::new(u, v);
        let [point, du, dv] = match &self.definition {
            Definition::Spline(surface) => spline::on_surface(surface, own),
            Definition::Extruded(surface) => {
                [vector(surface.subs(u, v)), vector(surface.uder(u, v)), vector(surface.vder(u, v))]
            }
            Definition::Revolved(surface) => {
                let (point, along) = (vector(surface.subs(own.y, own.x)), vector(surface.uder(own.y, own.x)));
                [point, vector(surface.axis()).cross(point - vector(surface.origin())), along]
            }
            Definition::Offset(base, distance) => {
                let ([point, du, dv], [nu, nv]) = (base.at(own), base.normal_slopes(own));
                [point + base.normal(own) * distance, du + nu * distance, dv + nv * distance]
            }
            Definition::Moved(base, motion) => {
                let [point, du, dv] = base.at(own);
                [motion.transform_point3(point), motion.matrix3 * du, motion.matrix3 * dv]
            }
        };
        let (du, dv) = (du * u_pace, dv * v_pace);
        if self.swapped { [point, dv, -du] } else { [point, du, dv] }
    }

    pub fn normal(&self, uv: DVec2) -> DVec3 {
        if let (Definition::Offset(base, _), false) = (&self.definition, self.swapped) {
            return base.normal(uv);
        }
        let middle = DVec2::from(self.domain.map(|domain| domain.at(0.5)));
        // At a pole there is no normal, but there is one just beside it.
        let beside = [0.0, 1e-5, 1e-3].into_iter().find_map(|nudge| {
            let [_, du, dv] = self.at(self.confine(uv).lerp(middle, nudge));
            self.unit_normal(du, dv)
        });
        beside.unwrap_or(DVec3::Z)
    }

    /// As `normal`, where the derivatives at `uv` are known.
    pub(super) fn normal_given(&self, uv: DVec2, du: DVec3, dv: DVec3) -> DVec3 {
        self.unit_normal(du, dv)
            .filter(|_| !matches!(self.definition, Definition::Offset(..)))
            .unwrap_or_else(|| self.normal(uv))
    }

    fn unit_normal(&self, du: DVec3, dv: DVec3) -> Option<DVec3> {
        let (du, dv) = (du * self.domain[0].length(), dv * self.domain[1].length());
        let normal = du.cross(dv);
        (normal.length() > 1e-8 * (du.length_squared() + dv.length_squared())).then(|| normal.normalize())
    }

    /// Whether this is a curve turned about an axis, with `u` the angle.
    pub(super) fn is_revolution(&self) -> bool {
        matches!(self.definition, Definition::Revolved(_))
    }

    fn normal_slopes(&self, uv: DVec2) -> [DVec3; 2] {
        let uv = self.confine(uv);
        [0, 1].map(|i| {
            let (mut before, mut after, domain) = (uv, uv, self.domain[i]);
            before[i] = domain.clamp(uv[i] - 1e-5 * domain.length());
            after[i] = domain.clamp(uv[i] + 1e-5 * domain.length());
            (self.normal(after) - self.normal(before)) / (after[i] - before[i])
        })
    }

    pub(super) fn curvatures(&self, uv: DVec2) -> [f64; 2] {
        let ([_, du, dv], [nu, nv]) = (self.at(uv), self.normal_slopes(uv));
        let shape = DMat2::from_cols(tangent_step(du, dv, nu), tangent_step(du, dv, nv));
        let mean = (shape.x_axis.x + shape.y_axis.y) / 2.0;
        let spread = (mean * mean - shape.determinant()).max(0.0).sqrt();
        [mean - spread, mean + spread]
    }

    /// The parameters of the nearest point. The search descends from `near`, and if that ends off the
    /// surface, from the six nearest points of a coarse grid in turn.
    pub(super) fn locate(&self, point: DVec3, near: Option<DVec2>) -> DVec2 {
        self.locate_from(point, near, 6)
    }

    /// Likewise for a point that must lie on the surface. On a coil, the nearest points of the grid may all
    /// be on other turns, so more are tried.
    pub(super) fn locate_surely(&self, point: DVec3, near: Option<DVec2>) -> DVec2 {
        let uv = self.locate(point, near);
        let is_off = self.at(uv)[0].distance(point) > (10.0 * self.gap).max(1e-3);
        if is_off && self.seeds().len() > 200 { self.locate_from(point, Some(uv), 100) } else { uv }
    }

    fn locate_from(&self, point: DVec3, near: Option<DVec2>, tries: usize) -> DVec2 {
        let mut best = near.map_or((f64::INFINITY, DVec2::ZERO), |uv| self.descend(point, uv));
        if best.0 <= self.gap {
            return best.1;
        }
        let mut seeds: Vec<(f64, DVec2)> =
            self.seeds().iter().map(|(uv, at)| (at.distance_squared(point), *uv)).collect();
        for _ in 0..tries {
            let Some(seed) = seeds.iter_mut().min_by(|a, b| a.0.total_cmp(&b.0)) else { break };
            seed.0 = f64::INFINITY;
            let found = self.descend(point, seed.1);
            // A seed must do clearly better, or the path would jump where the surface nears itself.
            if found.0 < best.0 - 0.1 * self.gap {
                best = found;
            }
            if best.0 <= self.gap {
                break;
            }
        }
        best.1
    }

    fn seeds(&self) -> &[(DVec2, DVec3)] {
        self.seeds.get_or_init(|| {
            let most = |other: usize| (1600 / self.pieces[other].clamp(4, 40)).max(40);
            let [us, vs] = [0, 1].map(|i| self.domain[i].middles(self.pieces[i].clamp(4, most(1 - i))));
            let grid = us.flat_map(|u| vs.clone().map(move |v| DVec2::new(u, v)));
            grid.map(|uv| (uv, self.at(uv)[0])).collect()
        })
    }

    /// Damped Gauss-Newton steps from `uv` to the nearest place; returns the distance left too.
    pub(super) fn descend(&self, point: DVec3, uv: DVec2) -> (f64, DVec2) {
        let mut uv = self.confine(uv);
        let [mut at, mut du, mut dv] = self.at(uv);
        for _ in 0..30 {
            let miss = point - at;
            let mut step = tangent_step(du, dv, miss);
            // Against a border, slide along it.
            for (i, other) in [(0, dv), (1, du)] {
                let domain = self.domain[i];
                let pressed = (uv[i] <= domain.lo && step[i] < 0.0) || (uv[i] >= domain.hi && step[i] > 0.0);
                if pressed && !self.closed[i] {
                    (step[i], step[1 - i]) = (0.0, miss.dot(other) / other.length_squared().max(1e-300));
                    break;
                }
            }
            let most = DVec2::from(self.domain.map(Interval::length)) / 4.0;
            step /= (step.abs() / most).max_element().max(1.0);
            let movement = du * step.x + dv * step.y;
            if movement.length() < 1e-9 + 1e-5 * miss.length() {
                break;
            }
            // The error of so short a step is its square.
            if movement.length_squared() < 1e-9
                && (step.abs() / most).max_element() < 1e-4
                && self.in_domain(uv + step)
            {
                return (miss.distance(movement), self.confine(uv + step));
            }
            let better = [1.0, 0.5, 0.2, 0.03].into_iter().find_map(|share| {
                let next = self.confine(uv + step * share);
                let there = self.at(next);
                (there[0].distance_squared(point) < miss.length_squared()).then_some((next, there))
            });
            let Some(better) = better else { break };
            (uv, [at, du, dv]) = better;
        }
        (at.distance(point), uv)
    }
}

/// That of a swept curve.
fn spacing_of(curve: &Curve, range: Interval) -> Spacing {
    let breaks = [vec![range.lo], curve.knots_within(range), vec![range.hi]].concat();
    Spacing::evened(breaks, |span| curve.at(span.at(0.5)).1.length() * span.length())
}

/// The change of parameters that moves a point most nearly by `wanted`.
pub(super) fn tangent_step(du: DVec3, dv: DVec3, wanted: DVec3) -> DVec2 {
    let (uu, uv, vv) = (du.length_squared(), du.dot(dv), dv.length_squared());
    let (a, b, determinant) = (wanted.dot(du), wanted.dot(dv), uu * vv - uv * uv);
    if determinant > 1e-14 * uu * vv && uu.min(vv) > 1e-20 * uu.max(vv) {
        DVec2::new(a * vv - b * uv, b * uu - a * uv) / determinant
    } else if uu > vv {
        DVec2::new(a / uu, 0.0)
    } else {
        DVec2::new(0.0, b / vv.max(1e-300))
    }
}
