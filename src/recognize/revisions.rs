//! A report as a revision, and the numbers that it takes over from an earlier one.

use super::results::{Body, Feature, ParameterValue, Report};
use crate::inspect::Characteristic;
use crate::revision::{
    BodyPair, Inspected, Item, LastNumbers, Revision, Solid, limit_changes, pair_bodies, pair_sizes,
};

impl Revision {
    /// That of a part which has just been read.
    pub fn of(report: &Report) -> Self {
        let bodies = report.bodies.iter().map(solid).collect();
        Self {
            file: report.file.clone(),
            bodies,
            last_numbers: report.last_numbers.clone(),
            only_changed: report.only_changed,
        }
    }
}

fn solid(body: &Body) -> Solid {
    Solid {
        name: body.name.clone(),
        solid: body.solid,
        rules: body.rules.clone(),
        size: body.size,
        features: body.features.iter().map(|feature| item(body, feature)).collect(),
        characteristics: body.characteristics.iter().map(inspected).collect(),
        pmi: body.pmi.as_ref().and_then(|pmi| serde_json::to_value(pmi).ok()),
        outline: body.outline,
    }
}

fn item(body: &Body, feature: &Feature) -> Item {
    let parameters = || feature.parameters.iter();
    let vectors = parameters()
        .filter(|own| matches!(own.value, ParameterValue::Vector(_) | ParameterValue::Vectors(_)));
    let carrier = |id| body.faces[body.faces.binary_search_by_key(id, |face| face.id).ok()?].carrier;
    Item {
        name: feature.name.clone(),
        kind: feature.kind.clone(),
        parameters: parameters()
            .map(|own| (own.name.clone(), serde_json::to_value(&own.value).unwrap_or_default()))
            .collect(),
        characteristics: feature.characteristics.iter().map(inspected).collect(),
        carriers: feature.faces.iter().filter_map(carrier).collect(),
        vectors: Some(vectors.map(|own| own.name.clone()).collect()),
    }
}

fn inspected(size: &Characteristic) -> Inspected {
    let Characteristic { number, nominal, lower, upper, .. } = *size;
    let (limits_from, pmi) =
        (size.limits_from.map(|source| source.name().into()), size.pmi.map(|id| id.number()));
    Inspected { number, name: size.name.clone(), nominal, lower, upper, limits_from, pmi }
}

/// Numbers the characteristics. With an `earlier` revision, what it had keeps its name and number, and
/// the rest get ones that no revision has had.
pub(super) fn number(report: &mut Report, earlier: Option<&Revision>) {
    let mut last = earlier.map(|earlier| earlier.last_numbers.clone()).unwrap_or_default();
    if let Some(earlier) = earlier {
        take_over(report, earlier, &mut last);
    }
    for body in &mut report.bodies {
        body.features.iter().for_each(|feature| last.include(&feature.name));
        let of_features = body.features.iter_mut().flat_map(|feature| &mut feature.characteristics);
        for size in of_features.chain(&mut body.characteristics).filter(|size| size.number == 0) {
            last.characteristic += 1;
            (size.number, size.changed) = (last.characteristic, earlier.is_some());
        }
    }
    report.last_numbers = last;
}

fn take_over(report: &mut Report, earlier: &Revision, last: &mut LastNumbers) {
    let now = Revision::of(report);
    let pairs = pair_bodies(earlier, &now);
    for (place, body) in report.bodies.iter_mut().enumerate() {
        let mut names = vec![None; body.features.len()];
        if let Some(pair) = pairs.iter().find(|pair| pair.new == place) {
            take_numbers(body, pair, [&earlier.bodies[pair.old], &now.bodies[place]], &mut names);
        }
        for (feature, name) in body.features.iter_mut().zip(names) {
            let name = name.unwrap_or_else(|| {
                let word = feature.name.rsplit_once('_').map_or("", |name| name.0);
                let number = last.features.entry(word.into()).or_default();
                *number += 1;
                format!("{word}_{number}")
            });
            feature
                .warnings
                .iter_mut()
                .for_each(|warning| *warning = warning.replacen(&feature.name, &name, 1));
            feature.name = name;
        }
    }
}

/// It also fills in the old name of each feature that has one.
fn take_numbers(body: &mut Body, pair: &BodyPair, [old, new]: [&Solid; 2], names: &mut [Option<String>]) {
    let take = |sizes: &mut [Characteristic], lists: [&[Inspected]; 2], has_moved: bool| {
        for (size, pair) in sizes.iter_mut().zip(pair_sizes((old, lists[0]), (new, lists[1]))) {
            if let [Some(old), Some(new)] = pair {
                size.number = old.size.number;
                size.changed =
                    has_moved || !old.has_nominal_of(new) || !limit_changes(pair[0], pair[1]).is_empty();
            }
        }
    };
    for (was, place) in
        old.features.iter().zip(&pair.partners).filter_map(|(was, place)| Some((was, (*place)?)))
    {
        let is = &new.features[place];
        take(
            &mut body.features[place].characteristics,
            [&was.characteristics, &is.characteristics],
            pair.has_moved(was, is),
        );
        names[place] = Some(was.name.clone());
    }
    take(&mut body.characteristics, [&old.characteristics, &new.characteristics], false);
}
