//! Proposes sizes for a learned rule.

use super::Scene;
use super::shape::{Case, Shape, parse, value};
use crate::brep::SurfaceKind;
use crate::rules::check::Globals;
use crate::rules::types::Type;

const MOST_SIZES: usize = 8;

pub(super) struct Measure {
    pub name: String,
    pub text: String,
    pub of: Type,
    /// For each instance, if it is a number.
    pub values: Vec<f64>,
}

/// Each with its name, the condition on which it means something, and its expression.
fn offers(shape: &Shape) -> Vec<(&'static str, String, String)> {
    let (names, all, mut offers) = (shape.names(), shape.whole(), Vec::new());
    let pairs =
        || (0..names.len()).flat_map(|y| (0..y).map(move |x| (x, y))).map(|(x, y)| (&names[x], &names[y]));
    for (x, y) in pairs() {
        let apart = |between: &str| {
            format!(
                "{between}({x}, {y}) and min_distance({x}, {y}) == max_distance({x}, {y}) and {x} in plane"
            )
        };
        offers.push(("thickness", apart("solid_between"), format!("distance({x}, {y})")));
        let stands = format!("parallel(normal({x}), normal(a))");
        offers.push((
            "width",
            format!("{} and not ({stands} and {})", apart("air_between"), names.len() > 2),
            format!("distance({x}, {y})"),
        ));
        offers.push((
            "height",
            format!("{} and {stands}", apart("air_between")),
            format!("distance({x}, {y})"),
        ));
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
    let stands_out = format!("count(across({all}, concave)) > 0");
    offers.push(("height", stands_out.clone(), format!("extent({all}, {up})")));
    offers.push(("depth", format!("not {stands_out}"), format!("extent({all}, {up})")));
    let (is_flat, along) = match names.get(1) {
        Some(b) => (format!("a in plane and {b} in plane"), format!("unit(cross(normal(a), normal({b})))")),
        None => ("a in plane".into(), "long_direction(a, normal(a))".into()),
    };
    offers.push(("length", is_flat.clone(), format!("extent({all}, {along})")));
    offers.push(("width", is_flat, format!("extent(a, cross(normal(a), {along}))")));
    for (x, y) in pairs() {
        let dihedral = format!("dihedral({x}, {y})");
        offers.push((
            "angle",
            format!("{dihedral} > 180 deg and {dihedral} != 270 deg"),
            format!("360 deg - {dihedral}"),
        ));
        offers.push(("angle", format!("{dihedral} < 180 deg and {dihedral} != 90 deg"), dihedral));
    }
    offers
}

/// Those that every instance has, each once however many ways there are to take it.
pub(super) fn propose(
    globals: &Globals,
    scenes: &[Scene<'_>],
    shape: &Shape,
    instances: &[Case],
) -> Vec<Measure> {
    let (mut checker, mut measures) = (shape.checker(globals), Vec::<Measure>::new());
    for (name, condition, text) in offers(shape) {
        let Some((id, of)) = parse(&mut checker, &format!("if {condition} then {text}")) else { continue };
        let size = |case: &Case| {
            value(scenes, case, &checker.program, &[id])[0].number().filter(|&size| size > 1e-3)
        };
        let Some(values) = instances.iter().map(size).collect::<Option<Vec<f64>>>() else { continue };
        let is_same = |other: &Measure| {
            other.of == of && other.values.iter().zip(&values).all(|(a, b)| (a - b).abs() < 1e-4)
        };
        if measures.len() < MOST_SIZES && !measures.iter().any(is_same) {
            let namesakes = measures.iter().filter(|other| other.name.starts_with(name)).count();
            let name = if namesakes == 0 { name.into() } else { format!("{name}_{}", namesakes + 1) };
            measures.push(Measure { name, text, of, values });
        }
    }
    measures
}
