//! What a match takes over from the feature that its rule is `like`, besides the values of its fields.

use super::found::{Inspected, Voice};
use super::matching::Match;
use super::search::Made;
use crate::rules::RuleSet;
use crate::rules::language::vocabulary::Instance;

impl<'r> Match<'r> {
    /// `feature` is the one that `source` stands for.
    pub(super) fn take_after(&mut self, source: &Made<'r>, feature: &Instance, rules: &'r RuleSet) {
        let rule = self.rule;
        let Some(like) = &rule.like else { return };
        // A truth that only other rules of the source's kind measure must not be reported as false.
        for output in &rule.measures {
            if output.source.is_some_and(|field| feature.field(field).is_none()) {
                self.instance.fields.retain(|(field, _)| *field != output.field);
            }
        }
        for carried in like.inspections.iter().filter(|carried| !rule.inspects_itself(carried.to)) {
            let theirs = source.notes.inspected.iter().find(|theirs| theirs.measure == carried.from);
            let own = theirs.map(|theirs| Inspected { measure: carried.to, ..theirs.clone() });
            self.notes.inspected.extend(own);
        }
        self.notes.inspected.sort_by_key(|own| rule.inspected.iter().position(|&field| field == own.measure));
        if rule.summary.is_empty() {
            let makers = [source.rule].into_iter().chain(rules.extensions_of(source.rule.kind));
            self.notes.voices.clone_from(&source.notes.voices);
            self.notes.voices.extend(makers.map(|rule| Voice { rule, feature: source.id }));
        }
    }
}
