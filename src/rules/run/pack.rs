//! The rule sets among which a recogniser chooses. A built-in one is compiled when it is first needed.

use std::sync::OnceLock;

use super::search::find_features;
use crate::graph::Aag;
use crate::math::deadline::Deadline;
use crate::rules::text::built_in::CHOICES;
use crate::rules::{RuleError, RuleSet};

#[derive(Debug)]
pub(crate) enum Pack {
    Given(Box<RuleSet>),
    BuiltIn {
        name: &'static str,
        /// Only as much of the pack as the first condition of its `suits` needs.
        gate: OnceLock<Box<RuleSet>>,
        rules: OnceLock<Box<RuleSet>>,
    },
}

/// No file's timeout stops it, or each file would begin it again.
fn built(build: impl FnOnce() -> Result<RuleSet, RuleError>) -> Box<RuleSet> {
    Deadline::NEVER.over(build).expect("the built-in packs have no mistakes").into()
}

impl Pack {
    pub fn built_in() -> Vec<Self> {
        CHOICES.map(|name| Self::BuiltIn { name, gate: OnceLock::new(), rules: OnceLock::new() }).into()
    }

    pub fn rules(&self) -> &RuleSet {
        match self {
            Self::Given(rules) => rules,
            Self::BuiltIn { name, rules, .. } => rules.get_or_init(|| built(|| RuleSet::load(name))),
        }
    }

    /// False if it is sure not to suit the body, which can be told without compiling all of it.
    pub fn may_suit(&self, graph: &Aag<'_>) -> bool {
        match self {
            Self::BuiltIn { name, gate, rules } if rules.get().is_none() => {
                let gate = gate.get_or_init(|| built(|| RuleSet::builder().load(name).build_gate()));
                find_features(gate, graph, None, true).is_some()
            }
            _ => true,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::graph::tests::body;

    #[test]
    fn a_gate_says_what_its_pack_says_of_plain_cases() {
        for (name, suited) in
            [("bent_sheet", [true, true]), ("staggered", [false, true]), ("milled_pocket", [false, false])]
        {
            let body = body(name);
            let graph = Aag::new(&body);
            for (pack, suits) in Pack::built_in().iter().zip(suited) {
                assert_eq!(pack.may_suit(&graph), suits, "{name}");
                assert_eq!(find_features(pack.rules(), &graph, None, true).is_some(), suits, "{name}");
            }
        }
    }
}
