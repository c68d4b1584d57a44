//! Turns what the rules found into named features, in an order that depends only on geometry.

use rustc_hash::FxHashMap;

use super::{Check, Feature, Parameter, ParameterValue, Role, Status, Unit};
use crate::graph::{Aag, PatchId, place_key};
use crate::rules::{Dimension, Found, Type, Value};
use crate::step::EntityId;

/// Drops the digits that are only rounding noise.
pub(super) fn rounded(value: f64, decimals: i32) -> f64 {
    let scale = 10f64.powi(decimals);
    // Adding zero turns -0 into 0.
    (value * scale).round() / scale + 0.0
}

pub(super) fn entity_ids(graph: &Aag<'_>, patches: impl IntoIterator<Item = PatchId>) -> Vec<EntityId> {
    let mut ids: Vec<EntityId> =
        patches.into_iter().flat_map(|patch| graph.faces_of(patch)).map(|face| face.id).collect();
    ids.sort_unstable();
    ids
}

pub(super) fn name_all(graph: &Aag<'_>, mut found: Vec<Found<'_>>) -> Vec<Feature> {
    found.sort_by_cached_key(|feature| {
        let position =
            feature.measures.iter().find(|measure| measure.0 == "position").and_then(|m| m.2.vector());
        (feature.rank, position.map(|position| place_key(position, 0.0)), feature.faces.clone())
    });
    let mut counts: FxHashMap<usize, usize> = FxHashMap::default();
    let describe = |found: Found<'_>| {
        let count = counts.entry(found.rank).or_default();
        *count += 1;
        let role =
            |(name, faces): (&str, Vec<PatchId>)| Role { name: name.into(), faces: entity_ids(graph, faces) };
        Feature {
            name: format!("{}_{count}", found.kind.to_uppercase()),
            kind: found.kind.into(),
            summary: found.summary,
            faces: entity_ids(graph, found.faces),
            roles: found.roles.into_iter().map(role).collect(),
            parameters: found.measures.into_iter().map(parameter).collect(),
            check: Check { status: Status::RuleOnly },
        }
    };
    found.into_iter().map(describe).collect()
}

fn parameter((name, of, value): (&str, Type, Value)) -> Parameter {
    let (unit, decimals) = match of.dimension() {
        Dimension::NONE => (Unit::None, 9),
        Dimension::LENGTH => (Unit::Millimetre, 6),
        Dimension::AREA => (Unit::SquareMillimetre, 6),
        Dimension::ANGLE => (Unit::Degree, 6),
        _ => (Unit::Other, 9),
    };
    let convert = |number: f64| rounded(number * of.dimension().output_scale(), decimals);
    let value = match value {
        Value::Truth(flag) => ParameterValue::Flag(flag),
        Value::Vector(vector) => ParameterValue::Vector(vector.to_array().map(convert)),
        Value::Number(number) if !of.is_list() => ParameterValue::Number(convert(number)),
        list => ParameterValue::Numbers(list.numbers().map(convert).collect()),
    };
    Parameter { name: name.into(), value, unit }
}
