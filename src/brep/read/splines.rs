//! Reads B-splines of every form, through truck-stepio's entity types.
//!
//! truck-stepio trusts its input and panics on bad counts or knots, so all of that is checked first.

use glam::DVec3;
use truck_geometry::prelude::{BSplineCurve, BSplineSurface, NurbsCurve, NurbsSurface, Point3};
use truck_stepio::r#in::ruststep::ast::{EntityInstance, Name, Parameter, Record};
use truck_stepio::r#in::ruststep::primitive::Logical;
use truck_stepio::r#in::ruststep::tables::EntityTable;
use truck_stepio::r#in::{
    BSplineCurveForm, BSplineCurveWithKnots, BSplineSurfaceWithKnotsHolder, CartesianPoint, KnotType, Table,
};

use crate::brep::spline::{SplineCurve, SplineSurface};
use crate::step::{Arg, Args, Entity, Fault, Units, limits};

/// Knots as a file lists them: each value once, with how often it counts.
struct Knots {
    degree: usize,
    multiplicities: Vec<i64>,
    values: Vec<f64>,
}

#[derive(Clone, Copy)]
enum Form {
    WithKnots,
    Bezier,
    Uniform,
    QuasiUniform,
}

/// The arguments of a spline, whether it is one simple entity or a complex one.
struct Parts<'a> {
    entity: Entity<'a>,
    form: Form,
    /// Degrees first, then control points.
    shape: Args<'a>,
    /// Multiplicities first, then knots.
    knots: Args<'a>,
    weights: Option<Arg<'a>>,
}

impl<'a> Parts<'a> {
    /// `noun` is `CURVE` or `SURFACE`, whose plain B-spline has `own` arguments after the name.
    fn of(entity: Entity<'a>, noun: &str, own: usize) -> Result<Self, Fault> {
        let forms = [
            (Form::WithKnots, "B_SPLINE_", "_WITH_KNOTS"),
            (Form::Bezier, "BEZIER_", ""),
            (Form::Uniform, "UNIFORM_", ""),
            (Form::QuasiUniform, "QUASI_UNIFORM_", ""),
        ];
        let (form, args) = (forms.into_iter())
            .find_map(|(form, before, after)| Some((form, entity.part(&[before, noun, after].concat())?)))
            .ok_or_else(|| entity.unexpected(&format!("a {} of a known type", noun.to_lowercase())))?;
        if !entity.kind().is_empty() {
            return Ok(Self {
                entity,
                form,
                shape: entity.args().skip(1),
                knots: args.skip(1 + own),
                weights: None,
            });
        }
        let weights = entity.part(&["RATIONAL_B_SPLINE_", noun].concat()).map(|args| args.at(0));
        Ok(Self { entity, form, shape: entity.expect(&["B_SPLINE_", noun].concat())?, knots: args, weights })
    }

    /// The knots of direction `axis` of `axes`, along which there are `count` control points.
    fn knots(&self, axis: usize, axes: usize, count: usize) -> Result<Knots, Fault> {
        let degree = self.shape.at(axis).count(limits::SPLINE_DEGREE)?;
        if count <= degree {
            return Err(self.entity.invalid("has too few control points for its degree"));
        }
        let knots = match self.form {
            Form::WithKnots => Knots {
                degree,
                multiplicities: self.knots.at(axis).each(|m| Ok(m.count(count + degree + 1)? as i64))?,
                values: self.knots.at(axes + axis).each(Arg::real)?,
            },
            Form::Bezier => Knots::even(degree, (count - 1) / degree, degree + 1, degree),
            Form::QuasiUniform => Knots::even(degree, count - degree, degree + 1, 1),
            Form::Uniform => Knots::even(degree, count + degree, 1, 1),
        };
        knots
            .checked(count)
            .ok_or_else(|| self.entity.invalid("has knots that do not fit its control points"))
    }

    fn weights(&self, list: Option<Arg<'a>>, count: usize) -> Result<Vec<f64>, Fault> {
        let weights = list.map_or(Ok(vec![1.0; count]), |list| list.each(Arg::real))?;
        let sane = weights.len() == count && weights.iter().all(|weight| (1e-9..1e9).contains(weight));
        if sane {
            Ok(weights)
        } else {
            Err(self.entity.invalid("needs one positive weight for each control point"))
        }
    }

    fn points(&self, list: Arg<'a>, units: &Units, budget: &mut usize) -> Result<Vec<DVec3>, Fault> {
        self.entity.spend(list.list()?.count())?;
        list.each(|point| {
            let over =
                || self.entity.invalid(format!("has more than {} control points", limits::SPLINE_POINTS));
            *budget = budget.checked_sub(1).ok_or_else(over)?;
            point.entity()?.point(units)
        })
    }
}

impl Knots {
    /// `spans` spans of length one, with the given multiplicities at the ends and between.
    fn even(degree: usize, spans: usize, ends: usize, between: usize) -> Self {
        let multiplicity = |i: usize| if i == 0 || i == spans { ends } else { between } as i64;
        let first = if ends == 1 { -(degree as f64) } else { 0.0 };
        let values = (0..=spans).map(|i| first + i as f64).collect();
        Self { degree, multiplicities: (0..=spans).map(multiplicity).collect(), values }
    }

    fn checked(mut self, count: usize) -> Option<Self> {
        let nth = |n: usize| {
            let mut seen = 0;
            let index = self.multiplicities.iter().position(|m| {
                seen += m;
                seen > n as i64
            });
            self.values.get(index?).copied()
        };
        let span = nth(count)? - nth(self.degree)?;
        let fits = self.values.len() == self.multiplicities.len()
            && self.multiplicities.iter().sum::<i64>() == (count + self.degree + 1) as i64
            && self.values.is_sorted()
            && (1e-100..1e100).contains(&span);
        if span < 1e-5 {
            // truck takes so short a range for none.
            self.values.iter_mut().for_each(|value| *value /= span);
        }
        fits.then_some(self)
    }
}

fn convert_curve(
    entity: Entity<'_>,
    knots: Knots,
    points: &[DVec3],
    weights: Vec<f64>,
) -> Result<SplineCurve, Fault> {
    let point = |point: &DVec3| CartesianPoint { label: String::new(), coordinates: point.to_array().into() };
    let written = BSplineCurveWithKnots {
        label: String::new(),
        degree: knots.degree as i64,
        control_points_list: points.iter().map(point).collect(),
        curve_form: BSplineCurveForm::Unspecified,
        closed_curve: Logical::Unknown,
        self_intersect: Logical::Unknown,
        knot_multiplicities: knots.multiplicities,
        knots: knots.values,
        knot_spec: KnotType::Unspecified,
    };
    let curve = BSplineCurve::<Point3>::try_from(&written).map_err(|error| refused(entity, error))?;
    NurbsCurve::try_from_bspline_and_weights(curve, weights).map_err(|error| refused(entity, error))
}

fn refused(entity: Entity<'_>, error: impl std::fmt::Display) -> Fault {
    entity.invalid(format!("is no valid spline: {error}"))
}

pub(super) fn curve(entity: Entity<'_>, units: &Units) -> Result<SplineCurve, Fault> {
    let parts = Parts::of(entity, "CURVE", 5)?;
    let points = parts.points(parts.shape.at(1), units, &mut { limits::SPLINE_POINTS })?;
    let weights = parts.weights(parts.weights, points.len())?;
    convert_curve(entity, parts.knots(0, 1, points.len())?, &points, weights)
}

pub(super) fn polyline(entity: Entity<'_>, points: &[DVec3]) -> Result<SplineCurve, Fault> {
    if points.len() < 2 {
        return Err(entity.invalid("has fewer than two points"));
    }
    entity.spend(points.len())?;
    convert_curve(entity, Knots::even(1, points.len() - 1, 2, 1), points, vec![1.0; points.len()])
}

pub(super) fn surface(entity: Entity<'_>, units: &Units) -> Result<SplineSurface, Fault> {
    let parts = Parts::of(entity, "SURFACE", 7)?;
    let mut budget = limits::SPLINE_POINTS;
    let rows = parts.shape.at(2).each(|row| parts.points(row, units, &mut budget))?;
    let width = rows.first().map_or(0, Vec::len);
    let weights = match parts.weights {
        Some(lists) => lists.each(|list| parts.weights(Some(list), width))?,
        None => vec![vec![1.0; width]; rows.len()],
    };
    if weights.len() != rows.len() || rows.iter().any(|row| row.len() != width) {
        return Err(entity.invalid("has rows of control points or weights that differ in length"));
    }
    let knots = [parts.knots(0, 2, rows.len())?, parts.knots(1, 2, width)?];
    let surface = convert_surface(&rows, &knots).map_err(|error| refused(entity, error))?;
    NurbsSurface::try_from_bspline_and_weights(surface, weights).map_err(|error| refused(entity, error))
}

/// truck-stepio's surfaces can only be built from records, so the checked values go in as such.
fn convert_surface(
    rows: &[Vec<DVec3>],
    [u, v]: &[Knots; 2],
) -> Result<BSplineSurface<Point3>, Box<dyn std::error::Error>> {
    const SURFACE: u64 = 0;
    let mut table = Table::default();
    let mut next = SURFACE;
    let mut add_point = |point: &DVec3| {
        next += 1;
        let holder = truck_stepio::r#in::CartesianPointHolder {
            label: String::new(),
            coordinates: point.to_array().into(),
        };
        table.cartesian_point.insert(next, holder);
        Parameter::Ref(Name::Entity(next))
    };
    let grid = rows.iter().map(|row| Parameter::List(row.iter().map(&mut add_point).collect())).collect();
    let word = |word: &str| Parameter::Enumeration(word.into());
    let counts = |knots: &Knots| Parameter::List(knots.multiplicities.iter().map(|&m| m.into()).collect());
    let values = |knots: &Knots| Parameter::List(knots.values.iter().map(|&t| t.into()).collect());
    let mut parameters =
        vec![String::new().into(), (u.degree as i64).into(), (v.degree as i64).into(), Parameter::List(grid)];
    parameters.extend([word("UNSPECIFIED"), word("U"), word("U"), word("U")]);
    parameters.extend([counts(u), counts(v), values(u), values(v), word("UNSPECIFIED")]);
    let record =
        Record { name: "B_SPLINE_SURFACE_WITH_KNOTS".into(), parameter: Parameter::List(parameters) };
    table.push_instance(&EntityInstance::Simple { id: SURFACE, record })?;
    let written = EntityTable::<BSplineSurfaceWithKnotsHolder>::get_owned(&table, SURFACE)?;
    BSplineSurface::try_from(&written)
}
