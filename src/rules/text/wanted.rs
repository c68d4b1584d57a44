//! The functions, constants and kinds that a text names, and that some file must therefore define.

use super::file::{RuleFile, RuleText};
use super::source::Span;
use super::syntax::{self, Expr, Form};
use crate::rules::language::types::Type;

/// What will do for a name.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Sort {
    Function,
    /// A function of a file, and no built-in one.
    Redefined,
    /// A function as it was released, though a pack or the vocabulary now has the name.
    Superseded,
    /// A constant or a kind.
    Value,
    /// A pack's constant, which the user's of the same name changes.
    SharedConstant,
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Want {
    pub name: String,
    pub sort: Sort,
}

impl Want {
    pub fn value(name: &str) -> Self {
        Self { name: name.into(), sort: Sort::Value }
    }

    pub fn is_function(&self) -> bool {
        matches!(self.sort, Sort::Function | Sort::Redefined | Sort::Superseded)
    }

    pub fn superseded(self) -> Self {
        if self.is_function() { Self { sort: Sort::Superseded, ..self } } else { self }
    }
}

#[derive(Default)]
struct Wants(Vec<Want>);

/// Those of an expression, in which some names are variables.
pub(crate) fn in_expression(text: &Span, variables: &[&str]) -> Vec<Want> {
    let mut wants = Wants::default();
    wants.text(text, variables);
    wants.each_once()
}

/// `shared` are the names by which a constant changes a pack's.
pub(super) fn in_file(file: &RuleFile, shared: &[&str]) -> Vec<Want> {
    let mut wants = Wants::default();
    for (name, _) in file.constants.iter().filter(|(name, _)| shared.contains(&name.text())) {
        wants.add(name.text(), Sort::SharedConstant);
    }
    for (heading, _) in &file.redefinitions {
        heading.words().take(1).for_each(|name| wants.add(name, Sort::Redefined));
    }
    for (heading, body) in file.all_functions() {
        wants.function(heading, body);
    }
    let of_features = file.tables_by_kind().into_iter().flatten();
    let keys = of_features.clone().chain(&file.settings).map(|(key, _)| key);
    let kinds = file.flags.iter().map(|(kind, _)| kind).chain(&file.order).chain(&file.disabled);
    let replaced = file.replacements.iter().map(|rule| &rule.kind);
    for key in keys.chain(kinds).chain(replaced) {
        key.words().take(1).for_each(|name| wants.add(name, Sort::Value));
    }
    for (_, text) in of_features.chain(file.flags.iter().flat_map(|(_, flags)| flags)) {
        wants.text(text, &["it"]);
    }
    let values = [&file.constants, &file.settings, &file.suits_examples].into_iter().flatten();
    for text in values.map(|(_, value)| value).chain(&file.suits) {
        wants.text(text, &[]);
    }
    file.all_rules().for_each(|rule| wants.rule(rule));
    wants.each_once()
}

impl Wants {
    fn add(&mut self, name: &str, sort: Sort) {
        self.0.push(Want { name: name.into(), sort });
    }

    fn each_once(mut self) -> Vec<Want> {
        self.0.sort_unstable();
        self.0.dedup();
        self.0
    }

    fn function(&mut self, heading: &Span, body: &Span) {
        let Ok((_, parameters)) = syntax::signature(heading) else { return };
        for (_, of) in &parameters {
            if Type::NAMED.iter().all(|(plain, _)| *plain != of.text()) {
                self.add(of.text(), Sort::Value);
            }
        }
        let variables: Vec<&str> = parameters.iter().map(|(name, _)| name.text()).collect();
        self.text(body, &variables);
    }

    fn rule(&mut self, rule: &RuleText) {
        let mut variables = Vec::from_iter(rule.merge.as_ref().map(|_| "group"));
        for (name, text) in rule.find.iter().chain(&rule.lets) {
            self.text(text, &variables);
            variables.push(name.text());
        }
        for text in rule.expressions() {
            self.text(text, &variables);
        }
        for (_, values) in rule.examples.iter().flat_map(|example| &example.sizes) {
            self.text(values, &[]);
        }
    }

    fn text(&mut self, text: &Span, variables: &[&str]) {
        if let Ok(expr) = syntax::expression(text) {
            self.expression(&expr, &|name| variables.contains(&name));
        }
    }

    fn expression(&mut self, expr: &Expr, is_variable: &dyn Fn(&str) -> bool) {
        let mut within = |variable: &Span, body: &Expr| {
            self.expression(body, &|name| name == variable.text() || is_variable(name));
        };
        match &expr.form {
            Form::Lambda(variable, body) => return within(variable, body),
            Form::Let(variable, parts) => {
                let [value, body] = &**parts;
                within(variable, body);
                return self.expression(value, is_variable);
            }
            Form::Name if !is_variable(expr.span.text()) => self.add(expr.span.text(), Sort::Value),
            Form::Call(name, _) => self.add(name.text(), Sort::Function),
            _ => {}
        }
        expr.children().iter().for_each(|child| self.expression(child, is_variable));
    }
}
