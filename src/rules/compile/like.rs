//! A rule's `like` and `omit`: the roles, measures and inspections that it takes over from another kind.

use super::advice::a;
use super::check::{Checker, Typed};
use super::outputs::{Draft, Drafts, Output};
use super::rule::{Earlier, Rule};
use crate::rules::language::program::{Op, Slot};
use crate::rules::language::types::{Base, FieldId, KindId, Kinds, is_private};
use crate::rules::text::diagnostic::{Problems, RuleError};
use crate::rules::text::file::RuleText;
use crate::rules::text::source::Span;

pub(crate) struct Like {
    /// Where the feature is that the rule takes after.
    pub slot: Slot,
    /// The inspections that carry over.
    pub inspections: Vec<Carried>,
}

/// A measure of the source's kind, and the one of the same name in the rule's.
pub(crate) struct Carried {
    pub from: FieldId,
    pub to: FieldId,
}

/// The variable that `like` names, with the rules and extensions that make its features.
pub(super) struct Source<'a> {
    text: &'a RuleText,
    name: &'a Span,
    slot: Slot,
    variable: Typed,
    kind: KindId,
    earlier: Earlier<'a>,
}

impl<'a> Source<'a> {
    /// None if the rule has no `like`.
    pub fn of(
        text: &'a RuleText,
        variables: &[Typed],
        earlier: Earlier<'a>,
    ) -> Result<Option<Self>, RuleError> {
        let Some(name) = &text.like else {
            return match text.omitted.first().filter(|_| text.is_whole) {
                Some(first) => Err(first
                    .error("`omit` has nothing to leave out")
                    .advise("it goes with `like`, which takes over another kind's roles and measures")),
                None => Ok(None),
            };
        };
        if text.merge.is_some() {
            let error = name.error("a rule with `merge` has no one feature to be like");
            return Err(error.advise("merge in a hidden rule, and let this one be `like` its features"));
        }
        let names = || text.find.iter().map(|(variable, _)| variable.text());
        let place = names().position(|variable| variable == name.text());
        let place = place.ok_or_else(|| name.unknown("variable", names()))?;
        if variables.len() < text.find.len() {
            return Err(RuleError::consequence());
        }
        let variable @ (_, of) = variables[place];
        let (Base::Feature(kind), false) = (of.base, of.is_list()) else {
            let error = name.error(format!("`{}` is {}, and no feature", name.text(), a(&of.to_string())));
            return Err(error.advise("`like` names a variable that ranges over a kind"));
        };
        Ok(Some(Self { text, name, slot: Slot(place as u8), variable, kind, earlier }))
    }

    fn rules(&self) -> impl Iterator<Item = &'a Rule> {
        self.earlier.rules.iter().filter(|rule| rule.kind == self.kind)
    }

    fn makers(&self) -> impl Iterator<Item = &'a Rule> {
        self.rules().chain(self.earlier.extensions.iter().filter(|rule| rule.kind == self.kind))
    }

    fn omits(&self, name: &str) -> bool {
        self.text.omitted.iter().any(|omitted| omitted.text() == name)
    }

    /// Puts the source's roles and measures before the rule's own. One of its own with the name of
    /// one of those takes its place.
    pub fn lend(&self, drafts: &mut Drafts, checker: &mut Checker<'_>, problems: &mut Problems) {
        let globals = checker.globals;
        let kinds = &globals.kinds;
        let roles = once_each(self.makers().flat_map(|rule| &rule.roles));
        let mut measures = once_each(self.makers().flat_map(|rule| &rule.measures));
        measures.retain(|measure| measure.of.is_reportable() && !is_private(kinds.field_name(measure.field)));
        // A rule of the kind that has a mistake may have had any name.
        drafts.is_whole &= !globals.is_broken(&kinds.get(self.kind).name);
        let offered = || roles.iter().chain(&measures).map(|output| kinds.field_name(output.field));
        for omitted in &self.text.omitted {
            if drafts.is_whole && offered().all(|name| name != omitted.text()) {
                problems.add(omitted.unknown("role or measure", offered()));
            }
        }
        for (outputs, own) in [(&roles, &mut drafts.roles), (&measures, &mut drafts.measures)] {
            let mut all = Vec::new();
            for output in outputs {
                let name = kinds.field_name(output.field);
                match own.iter().position(|draft| draft.name == name) {
                    _ if self.omits(name) => {}
                    Some(place) => all.push(own.remove(place)),
                    None if self.text.gives(name) => {}
                    None => all.push(self.draft(name, output, checker)),
                }
            }
            own.splice(..0, all);
        }
    }

    fn draft(&self, name: &str, output: &Output, checker: &mut Checker<'_>) -> Draft {
        let (feature, _) = self.variable;
        let value = checker.add(Op::Field(output.field), [feature]);
        Draft {
            name: name.into(),
            place: self.name.clone(),
            typed: Some((value, output.of)),
            source: Some(output.field),
        }
    }

    /// The source itself, if its faces may be in no role and the rule keeps all its roles.
    pub fn unnamed_faces(&self, kinds: &Kinds) -> Option<Typed> {
        let mut roles = self.makers().flat_map(|rule| &rule.roles).map(|role| kinds.field_name(role.field));
        let keeps_all = roles.all(|name| !self.omits(name) && !self.text.gives(name));
        (keeps_all && self.rules().any(|rule| rule.roles.is_empty())).then_some(self.variable)
    }

    /// `measures` are all that the rule has.
    pub fn finish(&self, measures: &[Output], kinds: &Kinds) -> Like {
        let mut inspections: Vec<Carried> = Vec::new();
        for &from in self.makers().flat_map(|rule| &rule.inspected) {
            let name = kinds.field_name(from);
            let own = measures.iter().find(|own| kinds.field_name(own.field) == name);
            let is_alike = |own: &&Output| kinds.field(self.kind, name) == Some((from, own.of));
            if !self.omits(name) && inspections.iter().all(|known| known.from != from) {
                inspections.extend(own.filter(is_alike).map(|own| Carried { from, to: own.field }));
            }
        }
        Like { slot: self.slot, inspections }
    }
}

/// The first output of each field.
pub(crate) fn once_each<'r>(outputs: impl Iterator<Item = &'r Output>) -> Vec<&'r Output> {
    let mut firsts: Vec<&Output> = Vec::new();
    for output in outputs {
        if firsts.iter().all(|known| known.field != output.field) {
            firsts.push(output);
        }
    }
    firsts
}
