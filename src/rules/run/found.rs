//! What a match becomes once all rules have run: a feature with its words, class and limits.

use crate::graph::PatchId;
use crate::math::Interval;
use crate::rules::RuleSet;
use crate::rules::compile::like::once_each;
use crate::rules::compile::summary::{Summary, Word};
use crate::rules::compile::{Output, Rule};
use crate::rules::language::types::{FieldId, Type, is_private};
use crate::rules::language::value::{FeatureId, Value};
use crate::rules::language::vocabulary::World;
use crate::rules::run::evaluate::Evaluator;
use crate::rules::run::remeasure::contradiction;
use crate::step::Control;

/// A feature that a rule found, in the rule's own words.
pub(crate) struct Found<'r> {
    pub kind: &'r str,
    /// Kinds are ranked by where their first rule stands.
    pub rank: usize,
    /// Its kind's place in the file's `order`, if it has one.
    pub place_in_table: Option<usize>,
    pub faces: Vec<PatchId>,
    pub roles: Vec<(&'r str, Vec<PatchId>)>,
    /// Lengths in mm and angles in radians; those that do not apply are left out.
    pub measures: Vec<(&'r str, Type, Value)>,
    pub sizes: Vec<Size<'r>>,
    /// For each size that its faces do not give, why it is left out of `sizes`.
    pub mismeasured: Vec<String>,
    pub rule: &'r Rule,
    pub summary: Summary,
    pub expected: Option<Expected<'r>>,
    /// The faces that the network should take for its kind, in order.
    pub known_by: Vec<PatchId>,
    /// Whether geometry alone would have read the faces otherwise.
    pub doubt: bool,
    pub flags: Vec<&'r str>,
    /// Whether a file has taken its kind out of the report.
    pub is_disabled: bool,
}

/// The class that a rule file gives a feature.
pub(crate) struct Expected<'r> {
    pub class: &'r str,
    /// The faces that have it, in order.
    pub faces: Vec<PatchId>,
    /// Whether those are the whole feature, which is then an instance of the class.
    pub whole: bool,
}

/// A length or angle that is inspected.
pub(crate) struct Size<'r> {
    pub name: &'r str,
    pub of: Type,
    pub nominal: f64,
    /// What the rule file allows, from the nominal.
    pub deviations: Option<Interval>,
    pub faces: Vec<PatchId>,
    /// Whether it is the size of an outside round or chamfer.
    pub broken_edge: bool,
    /// The length of an angle's shorter side.
    pub leg: Option<f64>,
}

impl Size<'_> {
    /// Whether it is how far its faces stray from their nominal shape, which is nothing.
    pub fn is_profile(&self) -> bool {
        self.name == Control::SurfaceProfile.name() && self.nominal == 0.0
    }
}

/// What a match knows that later rules cannot ask.
pub(crate) struct Notes<'r> {
    pub doubt: bool,
    pub inspected: Vec<Inspected>,
    /// The summaries that it has taken over.
    pub voices: Vec<Voice<'r>>,
}

/// A rule whose summary speaks for a later feature, with the feature that it made.
#[derive(Clone, Copy)]
pub(crate) struct Voice<'r> {
    pub rule: &'r Rule,
    pub feature: FeatureId,
}

/// The values of one entry of `inspect`.
#[derive(Clone)]
pub(crate) struct Inspected {
    pub measure: FieldId,
    pub faces: Vec<PatchId>,
    pub broken_edge: bool,
    pub leg: Option<f64>,
}

pub(crate) fn describe<'r>(
    rules: &'r RuleSet,
    rule: &'r Rule,
    evaluator: &Evaluator<'_>,
    id: FeatureId,
    notes: Notes<'r>,
) -> Found<'r> {
    let instance = evaluator.world.feature(id);
    let value = |field| instance.field(field).cloned().unwrap_or_default();
    let name = |field| rules.globals.kinds.field_name(field);
    let makers: Vec<&Rule> = [rule].into_iter().chain(rules.extensions_of(rule.kind)).collect();
    let roles = once_each(makers.iter().flat_map(|rule| &rule.roles));
    let roles = roles.iter().map(|role| (name(role.field), value(role.field).faces().collect::<Vec<_>>()));
    let measure = |output: &Output| {
        let value = value(output.field);
        (name(output.field), output.of, if output.of == Type::TRUTH { value.truth().into() } else { value })
    };
    let mut measures = once_each(makers.iter().flat_map(|rule| &rule.measures));
    let summary = summary(rules, &evaluator.world, id, &makers, &notes.voices);
    measures.retain(|output| !is_private(name(output.field)) && instance.field(output.field).is_some());
    let (mut sizes, mut mismeasured) =
        (sizes(rules, (&makers, &measures), evaluator, id, notes.inspected), Vec::new());
    sizes
        .retain(|size| contradiction(evaluator.world.graph, size).map(|why| mismeasured.push(why)).is_none());
    Found {
        rule,
        kind: &rules.globals.kinds.get(rule.kind).name,
        rank: rules.rank(rule.kind),
        place_in_table: rules
            .verdicts
            .order
            .iter()
            .position(|&kind| rules.rank(kind) == rules.rank(rule.kind)),
        faces: instance.faces.faces().collect(),
        expected: expected(rules, rule, evaluator, id),
        known_by: (rules.verdicts.known_by.iter().find(|known_by| known_by.kind == rule.kind))
            .map(|known_by| evaluator.call(known_by.faces, &[id.into()]).faces().collect())
            .unwrap_or_default(),
        sizes,
        mismeasured,
        doubt: notes.doubt,
        is_disabled: rules.disabled.contains(&rule.kind),
        flags: (rules.verdicts.flags.iter())
            .filter(|flag| flag.kind == rule.kind && evaluator.call(flag.condition, &[id.into()]).truth())
            .map(|flag| flag.text.as_str())
            .collect(),
        summary,
        roles: roles.filter(|role| !role.1.is_empty()).collect(),
        measures: measures
            .into_iter()
            .map(measure)
            .filter(|measure| measure.1 != Type::CLASS && !measure.2.items().is_empty())
            .collect(),
    }
}

/// The phrases that a feature has taken over, and then those of its rule and extensions.
fn summary(
    rules: &RuleSet,
    world: &World<'_>,
    id: FeatureId,
    makers: &[&Rule],
    voices: &[Voice<'_>],
) -> Summary {
    let kinds = &rules.globals.kinds;
    let words = |feature: FeatureId, output: &Output| match world.feature(feature).field(output.field)? {
        Value::Class(class) => Some(vec![Word::Text(rules.globals.classes[class.index()].replace('_', " "))]),
        value => in_words(output.of, value),
    };
    let mut phrases = Vec::new();
    for voice in voices {
        // The feature's own value counts, as its rule or an extension may have changed it.
        let fill = |place: usize| {
            let theirs = &voice.rule.measures[place];
            let name = kinds.field_name(theirs.field);
            let mut own = makers.iter().flat_map(|rule| &rule.measures);
            match own.find(|own| kinds.field_name(own.field) == name) {
                Some(own) => words(id, own),
                None if is_private(name) => words(voice.feature, theirs),
                None => None,
            }
        };
        phrases.extend(voice.rule.summary.iter().filter_map(|phrase| phrase.fill(fill)));
    }
    for rule in makers {
        let fill = |place: usize| words(id, &rule.measures[place]);
        phrases.extend(rule.summary.iter().filter_map(|phrase| phrase.fill(fill)));
    }
    Summary::of(&phrases)
}

fn expected<'r>(
    rules: &'r RuleSet,
    rule: &Rule,
    evaluator: &Evaluator<'_>,
    id: FeatureId,
) -> Option<Expected<'r>> {
    let expectation = rules.verdicts.expectations.iter().find(|expectation| expectation.kind == rule.kind)?;
    let Value::Class(class) = evaluator.call(expectation.class, &[id.into()]) else { return None };
    let instance = evaluator.world.feature(id);
    let faces =
        expectation.role.map_or(Some(&instance.faces), |role| instance.field(role))?.faces().collect();
    Some(Expected { class: &rules.globals.classes[class.index()], faces, whole: expectation.role.is_none() })
}

/// The measures that the rule inspects, and then any others to which a file gives limits.
fn sizes<'r>(
    rules: &'r RuleSet,
    (makers, measures): (&[&Rule], &[&Output]),
    evaluator: &Evaluator<'_>,
    id: FeatureId,
    mut inspected: Vec<Inspected>,
) -> Vec<Size<'r>> {
    let instance = evaluator.world.feature(id);
    let deviations = |measure: FieldId| {
        let limit = rules.verdicts.limits.iter().find(|limit| limit.measure == measure)?;
        let numbers: Vec<f64> = evaluator.call(limit.deviations, &[id.into()]).numbers().collect();
        match numbers[..] {
            [] => None,
            [either_way] => Some(Interval::of([-either_way, either_way])),
            _ => Some(Interval::of(numbers)),
        }
    };
    let is_inspected = |measure: FieldId| makers.iter().any(|rule| rule.inspected.contains(&measure));
    for measure in measures.iter().map(|output| output.field) {
        if !is_inspected(measure) && deviations(measure).is_some() {
            inspected.push(Inspected {
                measure,
                faces: instance.faces.faces().collect(),
                broken_edge: false,
                leg: None,
            });
        }
    }
    let size = |Inspected { measure, faces, broken_edge, leg }: Inspected| {
        let output = measures.iter().find(|output| output.field == measure)?;
        let (name, nominal) =
            (rules.globals.kinds.field_name(output.field), instance.field(output.field)?.number()?);
        let size =
            Size { name, of: output.of, nominal, deviations: deviations(measure), faces, broken_edge, leg };
        // What other features have left of a cut may have no depth at all.
        (nominal > 1e-6 || size.is_profile()).then_some(size)
    };
    inspected.into_iter().filter_map(size).collect()
}

/// A truth has no words of its own: it only lets its phrase stand.
fn in_words(of: Type, value: &Value) -> Option<Vec<Word>> {
    let numbers = value.numbers().chain(value.vectors().flat_map(|vector| vector.to_array()));
    let word = |number: f64| [Word::Number(number * of.dimension().output_scale(), of.dimension().length)];
    let words: Vec<_> = numbers.map(word).collect();
    (value.truth() || !words.is_empty()).then(|| words.join(&Word::Text("/".into())))
}
