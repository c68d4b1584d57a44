//! Cuts a library down to what one condition needs, so that it compiles in a fraction of the time.

use rustc_hash::FxHashSet;

use super::library::Library;
use super::source::Span;
use super::syntax::{self, Operator};

impl Library {
    /// Makes the first condition of `suits` all of it, and drops the rules and functions that this
    /// does not lead to. What is left declines only bodies that the whole would decline.
    pub fn keep_only_first_of_suits(&mut self) {
        let suits = self.files.iter().rev().find_map(|loaded| loaded.file.suits.as_ref());
        let suits = suits.and_then(|suits| syntax::expression(suits).ok());
        let first = suits.map(|suits| suits.split(Operator::And)[0].span.clone());
        let needed = self.names_reached_from(first.as_ref());
        let is_needed = |span: &Span| span.words().next().is_some_and(|name| needed.contains(name));
        // Rivals decide what a rule finds, though it does not name them.
        let mut rules = self.files.iter().flat_map(|loaded| &loaded.file.rules);
        let has_rivals =
            rules.any(|rule| is_needed(&rule.kind) && (rule.claims.is_some() || rule.competes.is_some()));
        let is_needed = |span: &Span| has_rivals || is_needed(span);
        for file in self.files.iter_mut().map(|loaded| &mut loaded.file) {
            file.rules.retain(|rule| is_needed(&rule.kind));
            file.functions.retain(|function| is_needed(&function.0));
            file.private_functions.retain(|function| is_needed(&function.0));
            file.redefinitions.retain(|function| is_needed(&function.0));
            file.extensions.retain(|rule| is_needed(&rule.kind));
            (file.model, file.suits) = (None, None);
            (file.expectations, file.known_by, file.limits, file.left_out) = Default::default();
            (file.flags, file.order) = Default::default();
        }
        if let Some(last) = self.files.last_mut() {
            last.file.suits = first;
        }
    }

    fn names_reached_from(&self, start: Option<&Span>) -> FxHashSet<String> {
        let files = || self.files.iter().map(|loaded| &loaded.file);
        let (mut reached, mut waiting) = (FxHashSet::default(), Vec::from_iter(start));
        while let Some(text) = waiting.pop() {
            for name in text.words().filter(|&name| reached.insert(name)) {
                let functions = files().flat_map(|file| file.all_functions());
                for (heading, body) in functions.filter(|function| function.0.words().next() == Some(name)) {
                    waiting.extend([heading, body]);
                }
                let rules = files().flat_map(|file| &file.rules).filter(|rule| rule.kind.text() == name);
                waiting.extend(rules.flat_map(|rule| rule.expressions()));
            }
        }
        reached.into_iter().map(String::from).collect()
    }
}
