//! The conditions that a learned rule may have, each with the words of its comment.

use super::scene::{Case, Scene};
use super::shape::Shape;
use crate::brep::SurfaceKind;
use crate::rules::compile::MOST_VARIABLES;
use Trust::{Defining, Incidental, Shape as OfShape};

/// How likely a condition is to hold for instances that have not been seen.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Trust {
    /// Part of what anyone would mean by the feature, so it is kept even if nothing calls for it.
    Defining,
    /// Of its shape, and kept if it tells the instances from anything else.
    Shape,
    /// May be chance, so it only serves against other things in the lesson's own parts.
    Incidental,
    /// A limit on a size, which only serves against what was named.
    Size,
}

#[derive(Clone)]
pub(super) struct Fact {
    pub text: String,
    pub comment: String,
    pub trust: Trust,
}

impl Fact {
    pub fn is_about_shape(&self) -> bool {
        self.trust <= Trust::Shape
    }
}

/// Each form is a condition and its comment, in which `@` and `$` stand for variables and `%` for the main faces.
type Forms = &'static [(Trust, &'static str, &'static str)];

#[rustfmt::skip]
const WHOLE: Forms = &[
    (Defining, "count(inside_corners(%)) == 0", "It meets nothing else in an inside corner."),
    (OfShape, "count(outside_corners(%)) == 0", "It meets nothing else at an outside edge."),
    (OfShape, "count(next_to(%)) == count([inside_corners(%), outside_corners(%)])", "It runs smoothly into nothing else."),
];

#[rustfmt::skip]
const BODY: Forms = &[
    (Defining, "all(outer(a), f => f in body or is_easing(f))", "It goes all the way round a."),
    (Defining, "all(body, f => is_concave(f))", "All of it is hollow."),
    (Defining, "all(body, f => is_convex(f))", "All of it bulges."),
    (OfShape, "count(body) > 1", "It has several faces."),
    (OfShape, "all(body, f => f in plane)", "All its faces are flat."),
    (OfShape, "any(body, f => f in plane)", "It has a flat face."),
    (OfShape, "any(body, f => f in cylinder)", "It has a cylinder."),
    (OfShape, "any(body, f => f in cone)", "It has a cone."),
    (OfShape, "not any(body, f => is_convex(f))", "None of it bulges."),
    (OfShape, "not any(body, f => sweep(f) == 360 deg)", "None of it goes all round an axis."),
    (OfShape, "all(body, f => count(flanks(f)) >= 2 or f not in cylinder)", "Its cylinders are blends."),
    (OfShape, "all(inside_corners(a), f => corner_angle(a, f) == 270 deg)", "The faces round a are square to it."),
    (OfShape, "all(without(body, a), f => lowest(f, normal(a)) >= highest(a, normal(a)))", "The rest stands on a."),
    (OfShape, "covered(a) < 0.5", "a looks at open air."),
];

#[rustfmt::skip]
const CURVED: Forms = &[
    (Defining, "is_concave(@)", "@ is hollow."),
    (Defining, "is_convex(@)", "@ bulges."),
    (Defining, "sweep(@) == 360 deg", "@ goes all the way round."),
    (Defining, "count(flanks(@)) >= 2", "@ blends two faces."),
    (OfShape, "sweep(@) < 360 deg", "@ is not a whole ring."),
    (OfShape, "sweep(@) < 180 deg", "@ is less than half round."),
    (OfShape, "not any(inside_corners(inside_corners(@)), f => f != @ and coaxial(f, @))", "@ is not one wall of a ring groove."),
    (Incidental, "sweep(@) == 180 deg", "@ is half round."),
    (Incidental, "sweep(@) == 90 deg", "@ is a quarter round."),
];

#[rustfmt::skip]
const ONE: Forms = &[
    (Defining, "count(next_to(@)) == 1", "@ is closed: it has one neighbour."),
    (OfShape, "count(without(inside_corners(@), %)) > 0", "@ stands on something else."),
    (OfShape, "count(without(inside_corners(@), %)) == 0", "@ meets nothing else in an inside corner."),
    (Incidental, "count(coplanar_with(@)) == 1", "@ is alone in its plane."),
    (Incidental, "count(coplanar_with(@)) > 1", "Another face lies in the plane of @."),
    (Incidental, "count(without(across(@), outer(@))) == 0", "@ has no opening or island."),
    (Incidental, "count(without(across(@), outer(@))) > 0", "@ has an opening or an island."),
    (Incidental, "covered(@) < 0.5", "@ looks at open air."),
    (Incidental, "covered(@) > 0.5", "@ looks at the part."),
    (Incidental, "on_hull(@)", "@ is outermost."),
    (Incidental, "not on_hull(@)", "@ is sunken."),
    (Incidental, "count(outer(@)) == 3", "@ has three sides."),
    (Incidental, "count(outer(@)) == 4", "@ has four sides."),
];

/// A face that is a feature by itself is known by its neighbours.
#[rustfmt::skip]
const ALONE: Forms = &[
    (Defining, "count(filter(across(@, convex), f => dihedral(@, f) > 90 deg and area(f) > area(@))) >= 2", "@ cuts across the edge of two larger faces."),
    (OfShape, "all(across(@), f => f in plane)", "Its neighbours are flat."),
    (Incidental, "all(across(@), f => dihedral(@, f) == 90 deg)", "Its neighbours are square to it."),
];

#[rustfmt::skip]
const TOUCHING: Forms = &[
    (Defining, "corner_angle(@, $) == 270 deg", "@ and $ make a square inside corner."),
    (Defining, "corner_angle(@, $) > 270 deg", "@ and $ make an undercut."),
    (Defining, "corner_angle(@, $) > 180 deg and corner_angle(@, $) < 270 deg", "@ and $ make a wide inside corner."),
    (Defining, "corner_angle(@, $) == 90 deg", "@ and $ make a square edge."),
    (Defining, "corner_angle(@, $) < 90 deg", "@ and $ make a sharp edge."),
    (Defining, "corner_angle(@, $) > 90 deg and corner_angle(@, $) < 180 deg", "@ and $ make a blunt edge."),
];

#[rustfmt::skip]
const TWO: Forms = &[
    (OfShape, "coaxial(@, $)", "@ and $ share an axis."),
    (OfShape, "normal(@) == -normal($)", "@ and $ look opposite ways."),
    (OfShape, "coplanar(@, $)", "@ and $ lie in one plane."),
    (OfShape, "perpendicular(normal(@), normal($))", "@ and $ are square to each other."),
    (OfShape, "radius(@) == radius($)", "@ and $ have one radius."),
    (OfShape, "parallel(axis(@), axis($))", "@ and $ have parallel axes."),
    (OfShape, "solid_between(@, $)", "There is only material between @ and $."),
    (OfShape, "solid_between(@, $) and distance(@, $) < 2 * overlap_width(@, $)", "@ and $ are the sides of a thin wall."),
    (Incidental, "air_between(@, $)", "There is only air between @ and $."),
    (Incidental, "overlap(@, $) > 0.9", "@ and $ face each other."),
    (Incidental, "area(@) == area($)", "@ and $ are of one size."),
];

#[rustfmt::skip]
const ORDERED: Forms = &[
    (OfShape, "parallel(axis(@), normal($))", "@ stands square on $."),
    (OfShape, "coaxial(@, $) and radius(@) < radius($)", "@ lies within $."),
    (Incidental, "area(@) < area($)", "@ is smaller than $."),
];

/// All that may hold of a shape, the plainest first.
pub(super) fn of(shape: &Shape, scenes: &[Scene<'_>], case: &Case) -> Vec<Fact> {
    let (names, whole, mut facts) = (shape.names(), shape.main_faces(), Vec::new());
    let scene = &scenes[case.spot.scene];
    let neighbours: Vec<_> =
        case.values.iter().map(|&face| scene.faces_of("[next_to(a), across(a)]", &[face])).collect();
    let meet = |x: usize, y: usize| neighbours[x].contains(&case.values[y]);
    let mut add = |forms: Forms, [x, y]: [usize; 2], least: Trust| {
        let fill = |form: &str| form.replace('@', &names[x]).replace('$', &names[y]).replace('%', &whole);
        facts.extend(forms.iter().map(|&(trust, text, comment)| Fact {
            text: fill(text),
            comment: fill(comment),
            trust: trust.max(least),
        }));
    };
    add(WHOLE, [0, 0], Defining);
    match (shape.body, names.len()) {
        (Some(_), _) => add(BODY, [0, 0], Defining),
        (None, 1) => add(ALONE, [0, 0], Defining),
        _ => {}
    }
    for (y, variable) in shape.variables.iter().enumerate() {
        if variable.surface != SurfaceKind::Plane {
            add(CURVED, [y, y], Defining);
        }
        for x in 0..y {
            if meet(x, y) {
                add(
                    TOUCHING,
                    [x, y],
                    if variable.parent.is_some_and(|parent| parent.0 == x) { Defining } else { OfShape },
                );
            }
            add(TWO, [x, y], Defining);
            [[x, y], [y, x]].into_iter().for_each(|pair| add(ORDERED, pair, Defining));
        }
        add(ONE, [y, y], Defining);
    }
    let may_be_one =
        |(x, y): (usize, usize)| shape.variables[x].surface == shape.variables[y].surface && !meet(x, y);
    if (0..names.len()).flat_map(|y| (0..y).map(move |x| (x, y))).any(may_be_one) {
        let (text, comment) =
            (format!("count({whole}) == {}", names.len()), "No face plays two parts.".into());
        facts.insert(0, Fact { text, comment, trust: Defining });
    }
    if shape.body.is_some() {
        let count = scene.faces_of("filter(a, f => not is_easing(f))", &case.spot.faces).len();
        let (text, comment) = (format!("count(body) == {count}"), format!("It has {count} main faces."));
        // Had there been fewer, each would have been a variable.
        facts.push(Fact { text, comment, trust: if count > MOST_VARIABLES { OfShape } else { Incidental } });
    }
    facts
}
