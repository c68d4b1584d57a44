//! The rule sets among which a recogniser chooses. A built-in one is compiled when it is first needed.

use std::sync::OnceLock;

use super::built_in::CHOICES;
use super::{RuleSet, RuleSetBuilder, find_features};
use crate::graph::Aag;
use crate::math::deadline::Deadline;

#[derive(Debug)]
pub(crate) struct Pack {
    /// The name of a built-in pack, and the text of a small file that suits the same bodies.
    source: (&'static str, Option<&'static str>),
    gate: OnceLock<RuleSet>,
    rules: OnceLock<RuleSet>,
}

/// No file's timeout stops it, or each file would begin it again.
fn build(rules: RuleSetBuilder) -> RuleSet {
    Deadline::NEVER.over(|| rules.build()).expect("the built-in packs have no mistakes")
}

impl Pack {
    pub fn of(rules: RuleSet) -> Self {
        Self { source: ("", None), gate: OnceLock::new(), rules: rules.into() }
    }

    pub fn built_in() -> Vec<Self> {
        CHOICES.map(|source| Self { source, gate: OnceLock::new(), rules: OnceLock::new() }).into()
    }

    pub fn rules(&self) -> &RuleSet {
        self.rules.get_or_init(|| build(RuleSet::builder().load(self.source.0)))
    }

    /// False if it is sure not to suit the body, which can be told without compiling all of it.
    pub fn may_suit(&self, graph: &Aag<'_>) -> bool {
        let Some(text) = self.source.1.filter(|_| self.rules.get().is_none()) else { return true };
        let gate = self.gate.get_or_init(|| build(RuleSet::builder().text("gate.ron", text)));
        find_features(gate, graph, None, true).is_some()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::graph::tests::body;

    #[test]
    fn a_gate_says_what_its_pack_says() {
        for (name, is_sheet) in [("bent_sheet", true), ("i_beam", false), ("staggered", false)] {
            let (body, pack) = (body(name), Pack::built_in().remove(0));
            let graph = Aag::new(&body);
            assert_eq!(pack.may_suit(&graph), is_sheet, "{name}");
            assert_eq!(find_features(pack.rules(), &graph, None, true).is_some(), is_sheet, "{name}");
        }
        for (name, gate) in CHOICES.into_iter().filter_map(|(name, gate)| Some((name, gate?))) {
            let suits = &gate[gate.find("suits").unwrap()..gate.len() - 1];
            assert!(
                crate::rules::built_in::PACKS.iter().any(|pack| pack.0 == name && pack.1.contains(suits))
            );
        }
    }
}
