//! Evaluates truck's NURBS on the one knot span that matters.
//!
//! truck's own evaluation allocates, and visits every control point, for each value and again for
//! each derivative; trimming a face needs thousands of both.

use glam::{DVec2, DVec3, DVec4};
use pulp::{Arch, Simd, WithSimd};
use truck_geometry::prelude::{NurbsCurve, NurbsSurface, Vector4};

use crate::math::Interval;
use crate::step::limits::SPLINE_DEGREE;

pub(crate) type SplineCurve = NurbsCurve<Vector4>;
pub(crate) type SplineSurface = NurbsSurface<Vector4>;

/// A knot vector with its degree.
#[derive(Clone, Copy)]
pub(super) struct Knots<'a> {
    pub values: &'a [f64],
    pub degree: usize,
}

/// The basis functions that are not zero at one parameter, for degrees under `CAPACITY`.
struct Basis<const CAPACITY: usize> {
    first: usize,
    value: [f64; CAPACITY],
    slope: [f64; CAPACITY],
}

/// Calls a function whose arrays are just large enough for `degree`.
macro_rules! with_capacity {
    ($degree:expr, $function:ident($($argument:expr),*)) => {
        match $degree {
            ..4 => $function::<4>($($argument),*),
            4..8 => $function::<8>($($argument),*),
            8..12 => $function::<12>($($argument),*),
            _ => $function::<{ SPLINE_DEGREE + 1 }>($($argument),*),
        }
    };
}

impl<'a> Knots<'a> {
    pub fn of_curve(curve: &'a SplineCurve) -> Self {
        Self { values: curve.knot_vec(), degree: curve.degree() }
    }

    pub fn of_surface(surface: &'a SplineSurface) -> [Self; 2] {
        [
            Self { values: surface.uknot_vec(), degree: surface.udegree() },
            Self { values: surface.vknot_vec(), degree: surface.vdegree() },
        ]
    }

    /// The knots over which the basis is whole; unclamped splines have others outside.
    fn inner(self) -> &'a [f64] {
        &self.values[self.degree..self.values.len() - self.degree]
    }

    pub fn domain(self) -> Interval {
        let inner = self.inner();
        Interval::new(inner[0], inner[inner.len() - 1])
    }

    /// The polynomial pieces.
    pub fn spans(self) -> impl Iterator<Item = Interval> + 'a {
        self.inner().windows(2).filter(|k| k[0] < k[1]).map(|k| Interval::new(k[0], k[1]))
    }

    /// The ends of those.
    pub fn breaks(self) -> Vec<f64> {
        self.spans().map(|span| span.lo).chain([self.domain().hi]).collect()
    }

    /// The usual degrees get loops of their own, which are unrolled.
    #[inline(always)]
    fn basis<const CAPACITY: usize>(self, t: f64) -> Basis<CAPACITY> {
        match self.degree {
            1 if CAPACITY == 4 => self.basis_of(1, t),
            2 if CAPACITY == 4 => self.basis_of(2, t),
            3 if CAPACITY == 4 => self.basis_of(3, t),
            5 if CAPACITY == 8 => self.basis_of(5, t),
            degree => self.basis_of(degree, t),
        }
    }

    /// Finds the knot span of `t` by bisection, and raises its basis functions one degree at a time by
    /// the Cox-de Boor recurrence. The last round gives their derivatives too.
    #[inline(always)]
    fn basis_of<const CAPACITY: usize>(self, degree: usize, t: f64) -> Basis<CAPACITY> {
        let domain = self.domain();
        let within = domain.clamp(t);
        let first = self.inner().partition_point(|&k| (k <= within) & (k < domain.hi)).max(1) - 1;
        let knots = &self.values[first..][..2 * degree + 1];
        let mut basis = Basis { first, value: [0.0; _], slope: [0.0; _] };
        basis.value[0] = 1.0;
        let (lows, highs) = (&knots[1..=degree], &knots[degree + 1..]);
        for order in 1..degree + 1 {
            let (mut carried, mut carried_slope) = (0.0, 0.0);
            let terms =
                basis.value.iter_mut().zip(&mut basis.slope).zip(lows[degree - order..].iter().zip(highs));
            for ((value, slope), (lo, hi)) in terms {
                let share = *value * (hi - lo).recip();
                (*value, carried) = (carried + (hi - t) * share, (t - lo) * share);
                if order == degree {
                    (*slope, carried_slope) = (carried_slope - order as f64 * share, order as f64 * share);
                }
            }
            (basis.value[order], basis.slope[order]) = (carried, carried_slope);
        }
        basis
    }
}

impl<const CAPACITY: usize> Basis<CAPACITY> {
    /// The weighted point and its derivative.
    #[inline(always)]
    fn blend(&self, points: &[Vector4], degree: usize) -> (DVec4, DVec4) {
        let (mut point, mut slope) = (DVec4::ZERO, DVec4::ZERO);
        for (i, control) in points[self.first..][..degree + 1].iter().enumerate().take(CAPACITY) {
            let control = DVec4::new(control.x, control.y, control.z, control.w);
            point += control * self.value[i];
            slope += control * self.slope[i];
        }
        (point, slope)
    }
}

fn unweighted_slope(point: DVec4, slope: DVec4) -> DVec3 {
    (slope.truncate() - point.truncate() * (slope.w * point.w.recip())) * point.w.recip()
}

/// The point and the first derivative.
pub(super) fn on_curve(curve: &SplineCurve, t: f64) -> (DVec3, DVec3) {
    with_capacity!(curve.degree(), curve_at(curve, t))
}

fn curve_at<const CAPACITY: usize>(curve: &SplineCurve, t: f64) -> (DVec3, DVec3) {
    let knots = Knots::of_curve(curve);
    let (point, slope) = knots.basis::<CAPACITY>(t).blend(curve.control_points(), knots.degree);
    (point.truncate() * point.w.recip(), unweighted_slope(point, slope))
}

/// The point and both first derivatives.
pub(super) fn on_surface(surface: &SplineSurface, uv: DVec2) -> [DVec3; 3] {
    Arch::new().dispatch(OnSurface(surface, uv))
}

/// A weighted point is one vector register, where the CPU has such.
struct OnSurface<'a>(&'a SplineSurface, DVec2);

impl WithSimd for OnSurface<'_> {
    type Output = [DVec3; 3];

    #[inline(always)]
    fn with_simd<S: Simd>(self, _: S) -> [DVec3; 3] {
        with_capacity!(self.0.udegree().max(self.0.vdegree()), surface_at(self.0, self.1))
    }
}

#[inline(always)]
fn surface_at<const CAPACITY: usize>(surface: &SplineSurface, uv: DVec2) -> [DVec3; 3] {
    let [u, v] = Knots::of_surface(surface);
    let (across, along) = (u.basis::<CAPACITY>(uv.x), v.basis::<CAPACITY>(uv.y));
    let [mut point, mut du, mut dv] = [DVec4::ZERO; 3];
    for (i, row) in surface.control_points()[across.first..][..u.degree + 1].iter().enumerate().take(CAPACITY)
    {
        let (on_row, row_slope) = along.blend(row, v.degree);
        point += on_row * across.value[i];
        du += on_row * across.slope[i];
        dv += row_slope * across.value[i];
    }
    [point.truncate() * point.w.recip(), unweighted_slope(point, du), unweighted_slope(point, dv)]
}

#[cfg(test)]
mod tests {
    use truck_geometry::prelude::{BSplineSurface, KnotVec};

    use super::*;

    #[test]
    fn agrees_with_truck() {
        let knots = |inner: &[f64], degree: usize| {
            KnotVec::from([vec![0.0; degree + 1], inner.to_vec(), vec![1.0; degree + 1]].concat())
        };
        let control = |i: f64, j: f64| Vector4::new(i, j, (i * j).sin(), 1.0) * (1.0 + 0.1 * i + 0.2 * j);
        let points = (0..7).map(|i| (0..4).map(|j| control(i.into(), j.into())).collect());
        let knots = (knots(&[0.2, 0.5, 0.5], 3), knots(&[0.7], 2));
        let surface = NurbsSurface::new(BSplineSurface::new(knots, points.collect()));
        for (u, v) in [(0.0, 0.0), (0.1, 0.9), (0.5, 0.7), (0.83, 0.2), (1.0, 1.0)] {
            let theirs: [[f64; 3]; 3] =
                [surface.subs(u, v).into(), surface.uder(u, v).into(), surface.vder(u, v).into()];
            for (ours, theirs) in on_surface(&surface, DVec2::new(u, v)).into_iter().zip(theirs) {
                assert!(ours.distance(theirs.into()) < 1e-10, "at {u}, {v}");
            }
        }
    }
}
