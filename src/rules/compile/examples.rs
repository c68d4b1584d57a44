//! The examples that a rule carries, with their sizes worked out.

use std::path::PathBuf;

use super::constants::fold;
use crate::rules::compile::advice::mismatch;
use crate::rules::compile::globals::Globals;
use crate::rules::compile::outputs::Drafts;
use crate::rules::language::types::{Base, Type};
use crate::rules::text::diagnostic::{RuleError, gather};
use crate::rules::text::file::{ExampleText, RuleText};
use crate::rules::text::library::Loaded;
use crate::rules::text::source::Span;
use crate::rules::text::syntax::{self, Form};

pub(crate) struct Example {
    pub text: ExampleText,
    /// Each measure by its place in the rule, with one value for all features or one for each.
    /// A class stands as its place among the classes.
    pub sizes: Vec<(usize, Vec<f64>)>,
}

/// A part that a file's `suits` must accept or decline.
pub(crate) struct SuitsExample {
    pub part: Span,
    /// That of the file; none for a built-in pack.
    pub folder: Option<PathBuf>,
    pub suits: bool,
}

pub(super) fn of_suits(loaded: &Loaded, globals: &Globals) -> Result<Vec<SuitsExample>, RuleError> {
    gather(loaded.file.suits_examples.iter().map(|(part, verdict)| {
        let suits = fold(verdict, Some(Type::TRUTH), globals)?.0 != 0.0;
        Ok(SuitsExample { part: part.clone(), folder: loaded.folder.clone(), suits })
    }))
}

pub(super) fn check(text: &RuleText, drafts: &Drafts, globals: &Globals) -> Result<Vec<Example>, RuleError> {
    let size = |example: &ExampleText, (name, values): &(Span, Span)| {
        let (place, of) = drafts.measure_named(name)?;
        if !matches!((of.base, of.is_list()), (Base::Number(_), false))
            && ![Type::TRUTH, Type::CLASS].contains(&of)
        {
            return Err(mismatch(name, "number, truth or class", of)
                .advise("only those can be compared in an example"));
        }
        let expr = syntax::expression(values)?;
        let items = if let Form::List(items) = &expr.form { items } else { std::slice::from_ref(&expr) };
        if items.len() != 1 && example.count != Some(items.len()) {
            let error = values.error(format!("there are {} values, which is not the `count`", items.len()));
            return Err(error.advise("give one for each feature, or one for all"));
        }
        let value = |item: &syntax::Expr| match &item.form {
            Form::Class(name) if of == Type::CLASS => {
                let classes = || globals.classes.iter().map(String::as_str);
                let place = classes().position(|class| class == name.text());
                place.map(|place| place as f64).ok_or_else(|| name.unknown("class", classes()))
            }
            _ => Ok(fold(&item.span, Some(of), globals)?.0),
        };
        Ok((place, gather(items.iter().map(value))?))
    };
    gather(text.examples.iter().map(|example| {
        Ok(Example {
            sizes: gather(example.sizes.iter().map(|entry| size(example, entry)))?,
            text: example.clone(),
        })
    }))
}
