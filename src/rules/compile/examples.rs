//! The examples that a rule carries, with their sizes worked out.

use super::constants::fold;
use crate::rules::compile::advice::mismatch;
use crate::rules::compile::check::Typed;
use crate::rules::compile::globals::Globals;
use crate::rules::language::types::{Base, Type};
use crate::rules::text::diagnostic::{RuleError, gather};
use crate::rules::text::file::{ExampleText, RuleText};
use crate::rules::text::source::Span;
use crate::rules::text::syntax::{self, Form};

pub(crate) struct Example {
    pub text: ExampleText,
    /// Each measure by its place in the rule, with one value for all features or one for each.
    pub sizes: Vec<(usize, Vec<f64>)>,
}

pub(super) fn check(
    text: &RuleText,
    measures: &[Option<Typed>],
    globals: &Globals,
) -> Result<Vec<Example>, RuleError> {
    let size = |example: &ExampleText, (name, values): &(Span, Span)| {
        let (place, (_, of)) = super::rule::measure_named(text, name, measures)?;
        if !matches!((of.base, of.is_list()), (Base::Number(_), false)) && of != Type::TRUTH {
            return Err(
                mismatch(name, "number or truth", of).advise("only those can be compared in an example")
            );
        }
        let expr = syntax::expression(values)?;
        let items = if let Form::List(items) = &expr.form { items } else { std::slice::from_ref(&expr) };
        if items.len() != 1 && example.count != Some(items.len()) {
            let error = values.error(format!("there are {} values, which is not the `count`", items.len()));
            return Err(error.advise("give one for each feature, or one for all"));
        }
        Ok((place, gather(items.iter().map(|item| Ok(fold(&item.span, Some(of), globals)?.0)))?))
    };
    gather(text.examples.iter().map(|example| {
        Ok(Example {
            sizes: gather(example.sizes.iter().map(|entry| size(example, entry)))?,
            text: example.clone(),
        })
    }))
}
