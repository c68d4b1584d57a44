//! Chooses few conditions that hold for all instances and fail for the rest.

use egg::Id;

use super::facts::{self, Fact, Trust};
use super::measures::Measure;
use super::scene::{Case, Scene, parse, value};
use super::shape::Shape;
use crate::rules::author::words::quantity;
use crate::rules::compile::globals::Globals;
use crate::rules::compile::logic::implies;
use crate::rules::compile::simplify::simplify;
use crate::rules::language::types::Type;
use crate::rules::language::value::Value;

/// If what stands beside the instances takes more incidental conditions than this, it is taken
/// for more instances.
const MOST_INCIDENTAL: usize = 2;

/// What is known of a case that is none of the instances.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Standing {
    /// It was named as no instance.
    Named,
    /// It is in one of the lesson's parts.
    Beside,
    /// It is in a built-in part, and may well be an instance.
    Elsewhere,
}

type Other = (Standing, Case);

/// The conditions, and the cases that they let in.
pub(super) fn choose(
    globals: &Globals,
    scenes: &[Scene<'_>],
    shape: &Shape,
    instances: &[Case],
    rest: &[Other],
    measures: &[Measure],
) -> (Vec<Fact>, Vec<Other>) {
    let mut checker = shape.checker(globals);
    let mut facts = facts::of(shape, scenes, &instances[0]);
    for measure in measures.iter().filter(|measure| measure.of.is_size()) {
        let id: Vec<Id> = parse(&mut checker, &measure.text).map(|typed| typed.0).into_iter().collect();
        let named = rest.iter().filter(|other| other.0 == Standing::Named);
        let sizes: Vec<f64> = named
            .flat_map(|other| value(scenes, &other.1, &checker.program, &id))
            .filter_map(|size| size.number())
            .collect();
        facts.extend(limits(measure, &sizes));
    }
    let mut pool: Vec<(Fact, Id)> = facts
        .into_iter()
        .filter_map(|fact| Some((parse(&mut checker, &fact.text)?.0, fact)))
        .map(|(id, fact)| (fact, id))
        .collect();
    for case in instances {
        let mut values = value(scenes, case, &checker.program, &ids(&pool)).into_iter();
        pool.retain(|_| values.next().is_some_and(|value| value.truth()));
    }
    // In normal form, conditions that differ only in spelling are one node.
    let program = simplify(&checker.program, pool.iter_mut().map(|entry| &mut entry.1)).program;
    pool.sort_by_key(|entry| entry.0.trust);
    let mut kept: Vec<(Fact, Id)> = Vec::new();
    for (fact, id) in pool {
        if !kept
            .iter()
            .any(|other| other.1 == id || other.0.trust == Trust::Defining && implies(&program, other.1, id))
        {
            kept.push((fact, id));
        }
    }

    let defining = kept.partition_point(|entry| entry.0.trust == Trust::Defining);
    let verdicts = |other: &Other, among: &[(Fact, Id)]| -> Vec<bool> {
        value(scenes, &other.1, &program, &ids(among)).iter().map(Value::truth).collect()
    };
    let rest = rest.iter().filter(|other| !verdicts(other, &kept[..defining]).contains(&false));
    let rest: Vec<(&Other, Vec<bool>)> = rest.map(|other| (other, verdicts(other, &kept))).collect();
    let mut chosen: Vec<usize> = Vec::new();
    let stages = [
        (Standing::Elsewhere, Trust::Shape),
        (Standing::Beside, Trust::Incidental),
        (Standing::Named, Trust::Incidental),
        (Standing::Named, Trust::Size),
    ];
    for (standing, trust) in stages {
        let open =
            rest.iter().filter(|other| other.0.0 <= standing && chosen.iter().all(|&place| other.1[place]));
        let (more, is_clean) = cover(
            open.map(|other| &other.1[..]).collect(),
            kept.partition_point(|entry| entry.0.trust <= trust),
        );
        // Whoever names one instance wants the others found, not told from it by chance.
        if standing != Standing::Beside || instances.len() > 1 && is_clean && more.len() <= MOST_INCIDENTAL {
            chosen.extend(more);
        }
    }
    chosen.sort_unstable();
    let left = rest
        .iter()
        .filter(|other| chosen.iter().all(|&place| other.1[place]))
        .map(|other| other.0.clone())
        .collect();
    ((0..defining).chain(chosen).map(|place| kept[place].0.clone()).collect(), left)
}

fn ids(pool: &[(Fact, Id)]) -> Vec<Id> {
    pool.iter().map(|entry| entry.1).collect()
}

/// Of the first `count` conditions, few that fail for as many rows as can be; and whether that is all of them.
fn cover(rows: Vec<&[bool]>, count: usize) -> (Vec<usize>, bool) {
    let (mut open, mut chosen) = (rows.clone(), Vec::new());
    loop {
        let gain = |place: usize| open.iter().filter(|row| !row[place]).count();
        let Some(best) = (0..count).rev().max_by_key(|&place| gain(place)).filter(|&best| gain(best) > 0)
        else {
            break;
        };
        open.retain(|row| row[best]);
        chosen.push(best);
    }
    // An early choice may have been overtaken by later ones.
    for place in chosen.clone() {
        if rows.iter().all(|row| row[place] || chosen.iter().any(|&other| other != place && !row[other])) {
            chosen.retain(|&other| other != place);
        }
    }
    (chosen, open.is_empty())
}

/// Limits halfway between the instances' sizes and the nearest of `others` on each side.
fn limits(measure: &Measure, others: &[f64]) -> Vec<Fact> {
    let limit = |(sign, comparison, word): (f64, &str, &str)| {
        let edge = measure.values.iter().map(|size| sign * size).reduce(f64::max)?;
        let margin = if measure.of == Type::ANGLE { 1e-3 } else { 1e-2 };
        let next =
            others.iter().map(|size| sign * size).filter(|&size| size > edge + margin).reduce(f64::min)?;
        Some(Fact {
            text: format!(
                "{} {comparison} {}",
                measure.text,
                quantity(sign * edge.midpoint(next), measure.of)
            ),
            comment: format!("What must not match has a {word} {}.", measure.name),
            trust: Trust::Size,
        })
    };
    [(1.0, "<=", "greater"), (-1.0, ">=", "smaller")].into_iter().filter_map(limit).collect()
}
