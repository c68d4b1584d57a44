//! Turns what the rules found into named features, in an order that depends only on geometry.

use glam::DVec3;
use rustc_hash::FxHashMap;

use super::planning::Inspection;
use super::{Check, Feature, Parameter, ParameterValue, Role, Status};
use crate::graph::{Aag, PatchId, Setups, place_key};
use crate::inspect::conversion;
use crate::math::{Frame, Interval, LengthUnit};
use crate::rules::{Found, Summary, Type, Value};

/// By kind, and then by position.
pub(super) fn sort(found: &mut [Found<'_>]) {
    found.sort_by_cached_key(|feature| {
        (feature.rank, position(feature).map(|position| place_key(position, 0.0)), feature.faces.clone())
    });
}

fn position(feature: &Found<'_>) -> Option<DVec3> {
    feature.measures.iter().find(|measure| measure.0 == "position").and_then(|measure| measure.2.vector())
}

/// With a datum `frame`, each also gets its position in that.
pub(super) fn name_all<'r>(
    graph: &Aag<'_>,
    found: impl Iterator<Item = (Found<'r>, Inspection)>,
    check: impl Fn(&Found<'_>) -> Check,
    frame: Option<Frame>,
    setups: &Setups,
) -> Vec<Feature> {
    let mut counts: FxHashMap<usize, usize> = FxHashMap::default();
    let describe = |(mut found, (characteristics, probes)): (Found<'_>, Inspection)| {
        let count = counts.entry(found.rank).or_default();
        *count += 1;
        let role =
            |(name, faces): (&str, Vec<PatchId>)| Role { name: name.into(), faces: graph.entity_ids(faces) };
        let in_frame = frame.zip(position(&found)).map(|(frame, position)| frame.local(position));
        found.measures.extend(in_frame.map(|position| ("datum_position", Type::POINT, position.into())));
        let name = format!("{}_{count}", found.kind.to_uppercase());
        let left_out =
            |why: &String| format!("a size of {name} is not inspected: {why}; see {}", found.rule.title());
        Feature {
            characteristics,
            probes,
            warnings: found.mismeasured.iter().map(left_out).collect(),
            name,
            kind: found.kind.into(),
            // Its own faces decide, and not those that it only borders on.
            setup: setups.making(if found.known_by.is_empty() { &found.faces } else { &found.known_by }),
            check: check(&found),
            flags: found.flags.into_iter().map(String::from).collect(),
            class: found.expected.filter(|expected| expected.whole).map(|expected| expected.class.into()),
            summary: found.summary.text(LengthUnit::Millimetre),
            words: found.summary,
            place_in_table: found.place_in_table,
            faces: graph.entity_ids(found.faces),
            roles: found.roles.into_iter().map(role).collect(),
            parameters: found.measures.into_iter().map(parameter).collect(),
        }
    };
    found.map(describe).collect()
}

/// The `number`th feature that only the network sees. Its faces prove their place, and perhaps a radius.
pub(super) fn model_only(graph: &Aag<'_>, number: usize, class: &str, faces: Vec<PatchId>) -> Feature {
    let patches = || faces.iter().map(|&face| graph.patch(face));
    let centroid = patches().map(|patch| patch.centroid * patch.area).sum::<DVec3>()
        / patches().map(|patch| patch.area).sum::<f64>();
    let radii = Interval::of(patches().filter_map(|patch| patch.ball_radius).map(f64::abs));
    let radius = (!radii.is_empty() && radii.length() <= graph.body.tolerance.size).then_some(radii.lo);
    let measures = [
        radius.map(|radius| ("radius", Type::LENGTH, radius.into())),
        centroid.is_finite().then(|| ("position", Type::POINT, centroid.into())),
    ];
    let summary = format!("perhaps {}", class.replace('_', " "));
    Feature {
        name: format!("UNMATCHED_{number}"),
        kind: super::options::UNMATCHED.into(),
        class: Some(class.into()),
        words: Summary::plain(summary.clone()),
        summary,
        characteristics: Vec::new(),
        probes: None,
        warnings: Vec::new(),
        faces: graph.entity_ids(faces),
        roles: Vec::new(),
        parameters: measures.into_iter().flatten().map(parameter).collect(),
        setup: None,
        check: Check::of(Status::ModelOnly),
        flags: Vec::new(),
        place_in_table: None,
    }
}

fn parameter((name, of, value): (&str, Type, Value)) -> Parameter {
    let (unit, convert) = conversion(of);
    let value = match value {
        Value::Truth(flag) => ParameterValue::Flag(flag),
        Value::Vector(vector) if !of.is_list() => ParameterValue::Vector(vector.to_array().map(convert)),
        Value::Number(number) if !of.is_list() => ParameterValue::Number(convert(number)),
        list if list.vectors().next().is_some() => {
            ParameterValue::Vectors(list.vectors().map(|vector| vector.to_array().map(convert)).collect())
        }
        list => ParameterValue::Numbers(list.numbers().map(convert).collect()),
    };
    Parameter { name: name.into(), value, unit }
}
