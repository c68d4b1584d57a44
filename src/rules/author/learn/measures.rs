//! Proposes sizes for a learned rule.

use super::scene::{Case, Scene, parse, value};
use super::shape::Shape;
use crate::brep::SurfaceKind;
use crate::rules::compile::globals::Globals;
use crate::rules::language::types::Type;

const MOST_SIZES: usize = 8;

pub(super) struct Measure {
    pub name: String,
    pub text: String,
    pub of: Type,
    /// For each instance, if it is a number.
    pub values: Vec<f64>,
}

/// A size that a rule might have.
struct Offer {
    name: &'static str,
    /// It is offered only if this holds for every instance.
    condition: String,
    text: String,
}

fn pairs(count: usize) -> impl Iterator<Item = (usize, usize)> + Clone {
    (0..count).flat_map(|y| (0..y).map(move |x| (x, y)))
}

/// The length and the width between two pairs of opposite walls that close round, as of a pocket or a square boss.
fn between_walls(names: &[String], scene: &Scene<'_>, case: &Case) -> Vec<Offer> {
    let graph = scene.graph();
    let are_opposite = |&(x, y): &(usize, usize)| {
        let normals = graph.plane_normal(case.values[x]).zip(graph.plane_normal(case.values[y]));
        normals.is_some_and(|(p, q)| p.distance(-q) <= graph.body.tolerance.angle)
    };
    let spans: Vec<(usize, usize)> = pairs(names.len()).filter(are_opposite).collect();
    let close_round = |&(first, second): &(usize, usize)| {
        let [(w, x), (y, z)] = [spans[first], spans[second]];
        let faces = [w, x, y, z].map(|place| case.values[place].into());
        let ring =
            "all([a, b], f => c in next_to(f) and d in next_to(f)) and perpendicular(normal(a), normal(c))";
        scene.ask(ring, Type::FACE, &faces).truth()
    };
    let Some((first, second)) = pairs(spans.len()).find(close_round) else { return Vec::new() };
    let [one, other] =
        [spans[first], spans[second]].map(|(x, y)| format!("distance({}, {})", names[x], names[y]));
    let both = format!("[{one}, {other}]");
    let offer = |(name, pick): (&'static str, &str)| Offer {
        name,
        condition: "true".into(),
        text: format!("{pick}({both})"),
    };
    [("length", "max"), ("width", "min")].map(offer).into()
}

/// The other sizes, each between two faces where it can be. `has_plan` says that length and width are known.
fn offers(shape: &Shape, has_plan: bool) -> Vec<Offer> {
    let (names, all, mut offers) = (shape.names(), shape.main_faces(), Vec::new());
    let pairs = || pairs(names.len()).map(|(x, y)| (&names[x], &names[y]));
    for (x, y) in pairs().filter(|_| !has_plan) {
        let apart = |between: &str| {
            format!(
                "{between}({x}, {y}) and min_distance({x}, {y}) == max_distance({x}, {y}) and {x} in plane"
            )
        };
        let (stands, distance) = (format!("parallel(normal({x}), normal(a))"), format!("distance({x}, {y})"));
        let is_width = format!("{} and not ({stands} and {})", apart("air_between"), names.len() > 2);
        offers.push(("thickness", apart("solid_between"), distance.clone()));
        offers.push(("width", is_width, distance.clone()));
        offers.push(("height", format!("{} and {stands}", apart("air_between")), distance));
    }
    for x in &names {
        offers.push((
            "diameter",
            format!("{x} in cylinder and sweep({x}) == 360 deg"),
            format!("2 * radius({x})"),
        ));
        offers.push((
            "radius",
            format!("not ({x} in cylinder and sweep({x}) == 360 deg)"),
            format!("radius({x})"),
        ));
        offers.push(("angle", "true".into(), format!("cone_angle({x})")));
    }
    let flat = shape
        .variables
        .iter()
        .position(|variable| variable.surface == SurfaceKind::Plane)
        .map(|place| &names[place]);
    let up = flat.map_or("axis(a)".into(), |flat| format!("normal({flat})"));
    let (stands_out, whole) =
        (format!("count(inside_corners({all})) > 0"), format!("with_inner_easings({all})"));
    let base = format!("most(inside_corners({all}), f => area(f))");
    offers.push(("height", stands_out.clone(), format!("height_above({whole}, {base})")));
    let rim = format!("filter(outside_corners({all}), f => f in plane and normal(f) == {up})");
    let has_rim = format!("{} and count({rim}) > 0", flat.is_some());
    let floor = flat.map_or("a", |flat| flat);
    offers.push((
        "depth",
        format!("not {stands_out} and {has_rim}"),
        format!("height_above({rim}, {floor})"),
    ));
    offers.push((
        "depth",
        format!("not {stands_out} and not ({has_rim})"),
        format!("extent(with_easings({all}), {up})"),
    ));
    let (is_flat, along) = match names.get(1) {
        Some(b) => (format!("a in plane and {b} in plane"), format!("unit(cross(normal(a), normal({b})))")),
        None => ("a in plane".into(), "long_direction(a, normal(a))".into()),
    };
    if !has_plan {
        offers.push(("length", is_flat.clone(), format!("extent({whole}, {along})")));
        // With no opposite walls to touch, the width is that of a face, which a fillet would shorten.
        let width = format!("if count({whole}) == count({all}) then extent(a, cross(normal(a), {along}))");
        offers.push(("width", is_flat, width));
    }
    for (x, y) in pairs() {
        let dihedral = format!("corner_angle({x}, {y})");
        offers.push((
            "angle",
            format!("{dihedral} > 180 deg and {dihedral} != 270 deg"),
            format!("360 deg - {dihedral}"),
        ));
        offers.push(("angle", format!("{dihedral} < 180 deg and {dihedral} != 90 deg"), dihedral));
    }
    offers.into_iter().map(|(name, condition, text)| Offer { name, condition, text }).collect()
}

/// Those that every instance has, each once however many ways there are to take it.
pub(super) fn propose(
    globals: &Globals,
    scenes: &[Scene<'_>],
    shape: &Shape,
    instances: &[Case],
) -> Vec<Measure> {
    let (mut checker, mut measures) = (shape.checker(globals), Vec::<Measure>::new());
    let plan = between_walls(&shape.names(), &scenes[instances[0].spot.scene], &instances[0]);
    let (planned, others) = (plan.len(), offers(shape, !plan.is_empty()));
    for (place, Offer { name, condition, text }) in plan.into_iter().chain(others).enumerate() {
        let Some((id, of)) = parse(&mut checker, &format!("if {condition} then ({text})")) else { continue };
        let size = |case: &Case| {
            value(scenes, case, &checker.program, &[id])[0].number().filter(|&size| size > 1e-3)
        };
        let Some(values) = instances.iter().map(size).collect::<Option<Vec<f64>>>() else { continue };
        let is_same = |other: &Measure| {
            other.of == of && other.values.iter().zip(&values).all(|(a, b)| (a - b).abs() < 1e-4)
        };
        // A square has a length and a width, and either may happen to equal its depth.
        let is_new = place < planned || !measures.iter().skip(planned).any(is_same);
        if measures.len() < MOST_SIZES && is_new {
            let namesakes = measures.iter().filter(|other| other.name.starts_with(name)).count();
            let name = if namesakes == 0 { name.into() } else { format!("{name}_{}", namesakes + 1) };
            measures.push(Measure { name, text, of, values });
        }
    }
    measures
}
