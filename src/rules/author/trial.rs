//! Runs the examples that rules carry.

use std::path::Path;

use super::part::{Part, nested};
use super::words::{face_list, listed, quantity};
use crate::graph::Aag;
use crate::rules::RuleSet;
use crate::rules::compile::globals::Globals;
use crate::rules::compile::{Example, Rule};
use crate::rules::language::types::Type;
use crate::rules::language::value::Value;
use crate::rules::text::built_in;
use crate::rules::text::diagnostic::RuleError;
use crate::step::EntityId;

/// How one rule did on its examples.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Trial {
    /// The rule's kind.
    pub kind: String,
    /// Its file and line.
    pub place: String,
    /// How many examples say that it must match.
    pub matching: usize,
    /// How many say that it must not.
    pub not_matching: usize,
    /// What is missing, extra or wrongly sized, each with its part. None if the rule passes.
    pub failures: Vec<String>,
}

/// A feature's faces, and its rule's measures.
struct Sighting {
    faces: Vec<EntityId>,
    measures: Vec<Value>,
}

impl RuleSet {
    /// Runs the examples of each rule in the files that were asked for, but not in their imports.
    ///
    /// ```
    /// let trials = recognize::RuleSet::load("holes")?.test();
    /// assert!(trials.iter().all(|trial| trial.matching > 0 && trial.failures.is_empty()));
    /// # Ok::<(), recognize::RuleError>(())
    /// ```
    pub fn test(&self) -> Vec<Trial> {
        let trial = |rule: &Rule| {
            let count =
                |test: fn(&Example) -> bool| rule.examples.iter().filter(|example| test(example)).count();
            let failures =
                rule.examples.iter().flat_map(|example| match self.sightings(rule, &example.text.part) {
                    Ok((found, mismeasured)) => (failures(rule, example, &found, &self.globals).iter())
                        .chain(&mismeasured)
                        .map(|what| format!("{}: {what}", example.text.part))
                        .collect(),
                    Err(error) => vec![error.to_string()],
                });
            Trial {
                kind: rule.text.kind.text().into(),
                place: rule.text.kind.origin(),
                matching: count(|example| example.text.count > Some(0) || !example.text.faces.is_empty()),
                not_matching: count(|example| example.text.count == Some(0) || !example.text.not.is_empty()),
                failures: failures.collect(),
            }
        };
        let rules = self.rules.iter().chain(&self.extensions).filter(|rule| rule.requested);
        rules.map(trial).chain(self.trial_of_suits()).collect()
    }

    fn trial_of_suits(&self) -> Option<Trial> {
        let examples = &self.verdicts.suits_examples;
        let failures = examples.iter().filter_map(|example| {
            let name = example.part.unescaped();
            let suits = |body| self.searching(&Aag::new(body), false, |mut search| search.run_to_suits(true));
            match open(example.folder.as_deref(), &name) {
                Ok(part) if part.bodies.iter().all(|body| suits(body) == example.suits) => None,
                Ok(_) => Some(format!("{name}: `suits` is {}, expected {}", !example.suits, example.suits)),
                Err(error) => Some(error.to_string()),
            }
        });
        let matching = examples.iter().filter(|example| example.suits).count();
        Some(Trial {
            kind: "suits".into(),
            place: examples.first()?.part.origin(),
            matching,
            not_matching: examples.len() - matching,
            failures: failures.collect(),
        })
    }

    /// The rule's features in a part, and a message for each inspected size that its faces do not give.
    fn sightings(&self, rule: &Rule, name: &str) -> Result<(Vec<Sighting>, Vec<String>), RuleError> {
        let part = open(rule.folder.as_deref(), name)?;
        let is_extension = self.extensions.iter().any(|extension| std::ptr::eq(extension, rule));
        let is_own = |other: &Rule| std::ptr::eq(other, rule) || is_extension && other.kind == rule.kind;
        let examples = rule.examples.iter().filter(|example| example.text.part == name);
        for faces in examples.flat_map(|example| example.text.faces.iter().chain(&example.text.not)) {
            part.body_with(faces)?;
        }
        let (mut found, mut mismeasured) = (Vec::new(), Vec::new());
        for graph in part.bodies.iter().map(Aag::new) {
            self.searching(&graph, false, |mut search| {
                search.run_all().map_err(|message| RuleError::in_file(name, message))?;
                found.extend(search.features_of(rule).into_iter().map(|id| {
                    let feature = search.evaluator.world.feature(id);
                    Sighting {
                        faces: graph.entity_ids(feature.faces.faces()),
                        measures: rule
                            .measures
                            .iter()
                            .map(|own| feature.field(own.field).cloned().unwrap_or_default())
                            .collect(),
                    }
                }));
                for feature in search.into_findings().features.iter().filter(|found| is_own(found.rule)) {
                    let faces = face_list(&graph.entity_ids(feature.faces.iter().copied()));
                    mismeasured.extend(
                        feature
                            .mismeasured
                            .iter()
                            .map(|why| format!("cannot be inspected: [{faces}]: {why}")),
                    );
                }
                Ok(())
            })?;
        }
        Ok((found, mismeasured))
    }
}

/// A part in a rule file's folder, or else one of the built-in ones.
fn open(folder: Option<&Path>, name: &str) -> Result<Part, RuleError> {
    let path = folder.unwrap_or(Path::new("")).join(name);
    match built_in::part(name).filter(|_| folder.is_none() || !path.exists()) {
        Some(bytes) => Part::read(name, Ok(bytes.into())),
        None => Part::open(&path),
    }
}

fn failures(rule: &Rule, example: &Example, found: &[Sighting], globals: &Globals) -> Vec<String> {
    let classes = &globals.classes;
    let (text, mut failures) = (&example.text, Vec::new());
    let is_same = |seen: &Sighting, faces: &[EntityId]| {
        seen.faces.iter().all(|id| faces.contains(id)) && faces.iter().all(|id| seen.faces.contains(id))
    };
    for faces in text.faces.iter().filter(|faces| !found.iter().any(|seen| is_same(seen, faces))) {
        let near = found.iter().find(|seen| faces.iter().any(|id| seen.faces.contains(id)));
        let instead = near.map(|seen| format!("; one has the faces {}", face_list(&seen.faces)));
        failures.push(format!(
            "missing: no feature has just the faces {}{}",
            face_list(faces),
            instead.unwrap_or_default()
        ));
    }
    for seen in found.iter().filter(|seen| text.not.iter().any(|faces| nested(faces, &seen.faces))) {
        failures.push(format!("extra: the faces {} must not match", face_list(&seen.faces)));
    }
    if let Some(count) = text.count.filter(|&count| count != found.len()) {
        let others = found.iter().filter(|seen| !text.faces.iter().any(|faces| is_same(seen, faces)));
        let others = listed(others.map(|seen| format!("[{}]", face_list(&seen.faces))));
        let what = if count > found.len() { "missing" } else { "extra" };
        failures.push(format!(
            "{what}: expected {count}, found {}{}{others}",
            found.len(),
            if others.is_empty() { "" } else { ": " }
        ));
    }
    for (place, wanted) in &example.sizes {
        let (name, of) = (globals.kinds.field_name(rule.measures[*place].field), rule.measures[*place].of);
        let slack = if of == Type::ANGLE { 0.01f64.to_radians() } else { 0.001 };
        let mut left = wanted.clone();
        let mut misfits = Vec::new();
        for seen in found {
            let value = &seen.measures[*place];
            let size = match value {
                Value::Class(class) => Some(class.index() as f64),
                _ if of == Type::TRUTH => Some(f64::from(value.truth())),
                _ => value.number(),
            };
            match left.iter().position(|wanted| size.is_some_and(|size| (size - wanted).abs() <= slack)) {
                Some(fit) if wanted.len() > 1 => left = [&left[..fit], &left[fit + 1..]].concat(),
                Some(_) => {}
                None => misfits.push((seen, size)),
            }
        }
        let in_words = |size: f64| {
            if of == Type::CLASS { format!("'{}'", classes[size as usize]) } else { quantity(size, of) }
        };
        let wanted: Vec<String> = left.iter().copied().map(in_words).collect();
        for (seen, size) in misfits.into_iter().filter(|_| !left.is_empty()) {
            let size = size.map_or("undefined".into(), in_words);
            failures.push(format!(
                "wrong size: {name} of [{}] is {size}, expected {}",
                face_list(&seen.faces),
                wanted.join(" or ")
            ));
        }
    }
    failures
}
