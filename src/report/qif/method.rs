//! How a machine works out one of our sizes from the features that it has probed.
//!
//! A size only names its faces. So each way that QIF has of taking a size is tried on their nominal
//! geometry, the simplest first, and the one that gives our nominal is written.

use std::f64::consts::PI;

use glam::DVec3;

use super::fixing::is_fixed;
use super::locus::{Form, Locus, Reach, Ruler};
use super::spots;
use crate::inspect::{Characteristic, Element, Probes, Shape, Unit};
use crate::math::{Axis, angle_between, rounded};

/// A method gives the nominal if it comes this near, in mm or degrees.
const AGREEMENT: f64 = 5e-4;
/// Constructions are tried on so many features of a size, and distances on so many of a pattern.
const MOST_COMBINED: usize = 8;
const MOST_PAIRED: usize = 400;

/// A feature that a characteristic is taken on.
#[derive(Clone)]
pub(super) enum Operand {
    Probed(Element),
    Constructed(Construction, Locus, Vec<Operand>),
}

#[derive(Clone, Copy)]
pub(super) enum Construction {
    Intersection,
    BestFit,
    /// The point that locates a feature.
    Cast,
}

pub(super) enum Taken {
    /// The type of characteristic, such as `Diameter`, and the features that have it.
    On(&'static str, Vec<Operand>),
    Distance(Ruler, Vec<[Operand; 2]>),
    /// Between two features' normals or axes.
    Angle(Vec<Operand>),
    /// Likewise a type and features, from which no machine can work the size out.
    ByHand(&'static str, Vec<Operand>),
}

/// One characteristic of the QIF document.
pub(super) struct Method {
    pub taken: Taken,
    pub nominal: f64,
    /// What the machine finds changes by this much for each unit by which our size does.
    pub scale: f64,
}

impl Method {
    pub fn with(taken: Taken, nominal: f64) -> Self {
        Self { taken, nominal: rounded(nominal, 6), scale: 1.0 }
    }

    /// The limits of `size`, about this method's nominal.
    pub fn limits(&self, size: &Characteristic) -> [Option<f64>; 2] {
        let moved = |limit: f64| rounded(self.nominal + self.scale * (limit - size.nominal), 6);
        let limits = if self.scale < 0.0 { [size.upper, size.lower] } else { [size.lower, size.upper] };
        limits.map(|limit| limit.map(moved))
    }
}

/// Mostly one. A size that varies has one for each place, with the nominal there.
pub(super) fn methods(size: &Characteristic, probes: &Probes) -> Vec<Method> {
    let elements: Vec<&Element> = size.elements.iter().map(|&place| &probes.elements[place]).collect();
    let fixed: Vec<&Element> = elements.iter().copied().filter(|element| is_fixed(element, probes)).collect();
    let search = Search { size, elements: &fixed, probes };
    let spots = spots::methods(size, &elements, probes);
    if size.name.ends_with("thickness") && !spots.is_empty() {
        return spots;
    }
    let found = match size.unit {
        Unit::Degree => search.angle(),
        _ => search.length().map(|taken| Method::with(taken, size.nominal)),
    };
    match found {
        Some(method) => vec![method],
        None if !spots.is_empty() => spots,
        None => {
            let name = if size.unit == Unit::Degree {
                "Angle"
            } else {
                type_by_name(&size.name).unwrap_or("Length")
            };
            vec![Method::with(
                Taken::ByHand(name, elements.iter().copied().map(probed).collect()),
                size.nominal,
            )]
        }
    }
}

pub(super) fn probed(element: &Element) -> Operand {
    Operand::Probed(element.clone())
}

fn type_by_name(name: &str) -> Option<&'static str> {
    let types = [
        ("spherical_diameter", "SphericalDiameter"),
        ("spherical_radius", "SphericalRadius"),
        ("diameter", "Diameter"),
        ("radius", "Radius"),
        ("thickness", "Thickness"),
        ("height", "Height"),
        ("depth", "Depth"),
        ("curve_length", "CurveLength"),
    ];
    types.into_iter().find(|known| name.ends_with(known.0)).map(|known| known.1)
}

struct Search<'a> {
    size: &'a Characteristic,
    elements: &'a [&'a Element],
    probes: &'a Probes,
}

type Located = (Locus, Operand);

fn locate<'a>(elements: impl Iterator<Item = &'a Element>) -> Vec<Located> {
    elements.filter_map(|element| Some((Locus::of(&element.shape)?, probed(element)))).collect()
}

fn pairs<T>(items: &[T]) -> impl Iterator<Item = (&T, &T)> {
    items.iter().enumerate().flat_map(|(place, a)| items[place + 1..].iter().map(move |b| (a, b)))
}

fn meeting((a, b): (&Located, &Located)) -> Option<Located> {
    let locus = a.0.meet(&b.0)?;
    Some((locus, Operand::Constructed(Construction::Intersection, locus, vec![a.1.clone(), b.1.clone()])))
}

impl Search<'_> {
    fn gives(&self, value: f64) -> bool {
        (value - self.size.nominal).abs() <= AGREEMENT
    }

    /// On each feature whose own size it is.
    fn on_each(&self, name: &'static str, own: impl Fn(&Shape) -> Option<f64>) -> Option<Taken> {
        let has_it = |element: &&Element| own(&element.shape).is_some_and(|value| self.gives(value));
        let on: Vec<Operand> = self.elements.iter().copied().filter(has_it).map(probed).collect();
        (!on.is_empty()).then_some(Taken::On(name, on))
    }

    fn length(&self) -> Option<Taken> {
        let name = type_by_name(&self.size.name);
        let located = || locate(self.elements.iter().copied().take(MOST_PAIRED));
        let width = |shape: &Shape| if let Shape::Planes { width, .. } = shape { Some(*width) } else { None };
        match name {
            Some(name @ ("Radius" | "SphericalRadius")) => self.on_each(name, Shape::radius),
            Some(name @ ("Diameter" | "SphericalDiameter")) => {
                self.on_each(name, |shape| Some(2.0 * shape.radius()?)).or_else(|| self.circle(&located()))
            }
            _ => (self.on_each(name.filter(|&name| name == "Thickness").unwrap_or("Width"), width))
                .or_else(|| self.distance(&located(), name))
                .or_else(|| self.distance_to_edge(&located())),
        }
    }

    /// The diameter of a countersink's mouth, or of the circle that some holes stand on.
    fn circle(&self, located: &[Located]) -> Option<Taken> {
        let edges = self.edges(located).into_iter();
        let has_it =
            |circle: &Located| matches!(circle.0.form, Form::Circle(radius) if self.gives(2.0 * radius));
        edges.chain(bolt_circle(located)).find(has_it).map(|circle| Taken::On("Diameter", vec![circle.1]))
    }

    /// A pitch lies between many pairs of holes, and any other distance between one pair.
    fn distance(&self, located: &[Located], name: Option<&'static str>) -> Option<Taken> {
        let mut found = pairs(located).filter_map(|(a, b)| Some((self.ruler(a, b)?, a, b)));
        let (ruler, a, b) = found.next()?;
        let first = [a.1.clone(), b.1.clone()];
        let are_flat = a.0.form == Form::Plane && b.0.form == Form::Plane;
        Some(match name {
            Some(name) if are_flat || name == "Thickness" => Taken::On(name, first.into()),
            _ => {
                let is_pitch = self.size.name.ends_with("pitch");
                let others = found.take_while(|_| is_pitch).map(|(_, a, b)| [a.1.clone(), b.1.clone()]);
                Taken::Distance(ruler, [first].into_iter().chain(others).collect())
            }
        })
    }

    fn ruler(&self, a: &Located, b: &Located) -> Option<Ruler> {
        let distances = a.0.distances(&b.0, self.size.along);
        let may_be =
            |ruler: &Ruler| matches!(ruler.reach, Reach::Centre) || !self.size.name.ends_with("pitch");
        distances
            .into_iter()
            .find(|(value, ruler)| self.gives(*value) && may_be(ruler))
            .map(|distance| distance.1)
    }

    /// Where each two features meet. A drilled depth ends where the point meets the bore, which is not
    /// among the depth's own faces.
    fn edges(&self, located: &[Located]) -> Vec<Located> {
        let own = &located[..located.len().min(MOST_COMBINED)];
        let is_other_bore = |element: &&Element| {
            matches!(element.shape, Shape::Cylinder { .. })
                && self.elements.iter().all(|own| own.faces != element.faces)
                && is_fixed(element, self.probes)
        };
        let bores = locate(self.probes.elements.iter().filter(is_other_bore).take(MOST_COMBINED));
        let with_bores = own.iter().flat_map(|own| bores.iter().map(move |bore| (own, bore)));
        pairs(own).chain(with_bores).filter_map(meeting).collect()
    }

    /// From where two features meet, as a chamfer's size is.
    fn distance_to_edge(&self, located: &[Located]) -> Option<Taken> {
        let (own, edges) = (&located[..located.len().min(MOST_COMBINED)], self.edges(located));
        let to_faces = edges.iter().flat_map(|edge| own.iter().map(move |face| (edge, face)));
        (to_faces.chain(pairs(&edges)))
            .find_map(|(a, b)| Some(Taken::Distance(self.ruler(a, b)?, vec![[a.1.clone(), b.1.clone()]])))
    }

    /// A machine finds a cone's whole angle, or that between two normals. Ours may be half of that, or
    /// what it lacks of a right or a straight angle.
    fn angle(&self) -> Option<Method> {
        let located = locate(self.elements.iter().copied().take(MOST_COMBINED));
        let of_cones = located.iter().filter_map(|(locus, operand)| {
            let Form::Cone(half_angle) = locus.form else { return None };
            Some((2.0 * half_angle, Taken::On("Angle", vec![operand.clone()])))
        });
        let between = pairs(&located).map(|(a, b)| {
            (
                angle_between(a.0.axis.direction, b.0.axis.direction),
                Taken::Angle(vec![a.1.clone(), b.1.clone()]),
            )
        });
        let relations = [
            (0.0, 1.0),
            (PI, -1.0),
            (0.0, 2.0),
            (PI, -2.0),
            (PI / 2.0, -1.0),
            (PI / 2.0, 1.0),
            (-PI, 1.0),
            (2.0 * PI, -1.0),
        ];
        of_cones.chain(between).find_map(|(angle, taken)| {
            let (_, scale) = relations
                .into_iter()
                .find(|(from, scale)| self.gives(((angle - from) / scale).to_degrees()))?;
            Some(Method { scale, ..Method::with(taken, angle.to_degrees()) })
        })
    }
}

/// The circle through the points that locate three or more cylinders.
fn bolt_circle(holes: &[Located]) -> Option<Located> {
    let direction = holes.first().filter(|_| holes.len() >= 3)?.0.axis.direction;
    let level = holes[0].0.axis.origin;
    let in_plane = |hole: &Located| -> DVec3 { level + (hole.0.axis.origin - level).reject_from(direction) };
    let spread = [0, holes.len() / 3, 2 * holes.len() / 3].map(|place| in_plane(&holes[place]));
    let Shape::Arc { frame, radius, .. } = Shape::arc_through(spread, false)? else { return None };
    let centre = |(locus, hole): &Located| {
        Operand::Constructed(Construction::Cast, Locus { form: Form::Point, ..*locus }, vec![hole.clone()])
    };
    let circle = Locus { form: Form::Circle(radius), axis: Axis { origin: frame.origin, direction } };
    Some((circle, Operand::Constructed(Construction::BestFit, circle, holes.iter().map(centre).collect())))
}
