//! A rule's `inspect`: which of its measures become characteristics, and on which faces.

use egg::Id;

use crate::rules::compile::advice::mismatch;
use crate::rules::compile::check::Checker;
use crate::rules::compile::outputs::Drafts;
use crate::rules::language::types::{Type, is_private};
use crate::rules::text::diagnostic::{RuleError, gather};
use crate::rules::text::file::RuleText;
use crate::rules::text::source::Span;

pub(crate) struct Inspection {
    /// A measure, by its place in the rule.
    pub measure: usize,
    /// The faces to probe, if not all of the feature's.
    pub on: Option<Id>,
    pub broken_edge: Option<Id>,
    pub leg: Option<Id>,
}

impl Inspection {
    pub(super) fn roots(&mut self) -> impl Iterator<Item = &mut Id> {
        [&mut self.on, &mut self.broken_edge, &mut self.leg].into_iter().flatten()
    }
}

/// A characteristic is reported, which a private measure is not.
pub(super) fn refuse_private(size: &Span) -> Result<(), RuleError> {
    match is_private(size.text()) {
        true => Err(size
            .error(format!("`{}` is private to the rules, and cannot be inspected", size.text()))
            .advise("give it a name that does not begin with `_`")),
        false => Ok(()),
    }
}

pub(super) fn check(
    text: &RuleText,
    drafts: &Drafts,
    checker: &mut Checker<'_>,
) -> Result<Vec<Inspection>, RuleError> {
    gather(text.inspections.iter().enumerate().map(|(place, entry)| {
        let size = &entry.size;
        let (measure, of) = drafts.measure_named(size)?;
        refuse_private(size)?;
        if !of.is_size() {
            return Err(mismatch(size, "length or angle", of).advise("only those can be inspected"));
        }
        if text.inspections[..place].iter().any(|earlier| earlier.size.text() == size.text()) {
            return Err(size.error(format!("`{}` is inspected twice", size.text())).advise("remove one"));
        }
        let parts = [(&entry.on, Type::FACES), (&entry.broken_edge, Type::TRUTH), (&entry.leg, Type::LENGTH)];
        let ids =
            gather(parts.map(|(span, of)| span.as_ref().map(|span| checker.text_as(span, of)).transpose()))?;
        Ok(Inspection { measure, on: ids[0], broken_edge: ids[1], leg: ids[2] })
    }))
}
