//! A rule's `inspect`: which of its measures become characteristics, and on which faces.

use egg::Id;

use crate::rules::check::{Checker, Typed, mismatch};
use crate::rules::file::RuleText;
use crate::rules::source::{RuleError, Span};
use crate::rules::types::Type;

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

pub(super) fn check(
    text: &RuleText,
    measures: &[Typed],
    checker: &mut Checker<'_>,
) -> Result<Vec<Inspection>, RuleError> {
    let names = || text.measures.iter().map(|measure| measure.0.text());
    let mut inspections: Vec<Inspection> = Vec::new();
    for entry in &text.inspections {
        let size = &entry.size;
        let measure =
            names().position(|name| name == size.text()).ok_or_else(|| size.unknown("measure", names()))?;
        if !measures[measure].1.is_size() {
            return Err(
                mismatch(size, "length or angle", measures[measure].1).advise("only those can be inspected")
            );
        }
        if inspections.iter().any(|earlier| earlier.measure == measure) {
            return Err(size.error(format!("`{}` is inspected twice", size.text())).advise("remove one"));
        }
        let mut optional =
            |span: &Option<Span>, of: Type| span.as_ref().map(|span| checker.text_as(span, of)).transpose();
        inspections.push(Inspection {
            measure,
            on: optional(&entry.on, Type::FACES)?,
            broken_edge: optional(&entry.broken_edge, Type::TRUTH)?,
            leg: optional(&entry.leg, Type::LENGTH)?,
        });
    }
    Ok(inspections)
}
