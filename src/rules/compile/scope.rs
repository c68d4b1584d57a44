//! The names that a rule's expressions can use: its variables, `group`, and those of `let`.

use egg::Id;

use crate::rules::compile::advice::mismatch;
use crate::rules::compile::check::{Checker, Typed};
use crate::rules::language::program::Slot;
use crate::rules::text::diagnostic::Problems;
use crate::rules::text::file::RuleText;
use crate::rules::text::syntax;

#[derive(Default)]
pub(crate) struct Scope {
    /// What each variable ranges over.
    pub lists: Vec<Id>,
    pub variables: Vec<Typed>,
    /// The joined matches of a rule with `merge`.
    pub group: Option<Typed>,
}

impl Scope {
    pub fn group_slot(text: &RuleText) -> Slot {
        Slot(text.find.len() as u8)
    }

    pub fn open(text: &RuleText, checker: &mut Checker<'_>, problems: &mut Problems) -> Self {
        let mut scope = Self::default();
        for (slot, (name, list)) in text.find.iter().enumerate() {
            let typed = syntax::name(name).and_then(|_| checker.text(list)).and_then(|typed| {
                match typed.1.has_faces() {
                    true => Ok(typed),
                    false => Err(mismatch(list, "list of faces or features", typed.1)
                        .advise("write `plane`, `cylinder`, or the kind of an earlier rule")),
                }
            });
            match problems.note(typed) {
                Some((id, of)) => {
                    scope.lists.push(id);
                    scope.variables.push((checker.bind(name.text(), Slot(slot as u8), of.item()), of.item()));
                }
                None => checker.bind_broken(name.text()),
            }
        }
        if let Some(merge) = &text.merge {
            checker.bind_broken("group");
            if text.find.len() > 1 || scope.variables.iter().any(|variable| variable.1.is_list()) {
                let error = merge.error("`merge` needs a rule with one variable, a face or a feature");
                problems.add(
                    error.advise("find the pieces with a hidden rule, and merge its features in another"),
                );
            } else if let Some(of) = scope.variables.first().map(|first| first.1.list()) {
                scope.group = Some((checker.bind("group", Self::group_slot(text), of), of));
            }
        }
        problems.sift(text.lets.iter().map(|(name, value)| checker.define(name, value)));
        scope
    }
}
