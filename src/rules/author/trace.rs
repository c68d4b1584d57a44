//! Works out a rule's expressions as they are written, and says why a condition fails.

use super::words::show;
use crate::rules::compile::Scope;
use crate::rules::compile::check::Checker;
use crate::rules::compile::globals::{Globals, Heading};
use crate::rules::language::program::Slot;
use crate::rules::language::types::Type;
use crate::rules::language::value::Value;
use crate::rules::run::evaluate::{Evaluator, Frame};
use crate::rules::text::diagnostic::{Problems, RuleError};
use crate::rules::text::file::{RuleText, Table};
use crate::rules::text::source::Span;
use crate::rules::text::syntax::{self, Expr, Form, Operator};

/// The slots for a rule's variables and for the loops that are stepped into.
const NAMED_SLOTS: usize = 20;
/// How deep the reasons go, and how many stand under one condition.
const MOST_DEPTH: usize = 6;
const MOST_LINES: usize = 24;

pub(super) struct Tracer<'a> {
    evaluator: &'a Evaluator<'a>,
    globals: &'a Globals,
    checker: Checker<'a>,
    slots: Vec<Value>,
    lets: Table,
}

/// One condition with its values, and those within it that made it fail.
pub(super) struct Verdict {
    pub holds: bool,
    pub words: String,
    pub reasons: Vec<String>,
}

impl<'a> Tracer<'a> {
    /// How many values can be bound to names.
    pub const MOST_NAMES: usize = NAMED_SLOTS;

    pub fn new(evaluator: &'a Evaluator<'a>, globals: &'a Globals) -> Self {
        Self {
            evaluator,
            globals,
            checker: Checker::new(globals, NAMED_SLOTS),
            slots: Vec::new(),
            lets: Table::new(),
        }
    }

    /// With a rule's names. `slots` has its variables, and then its group.
    pub fn in_rule(mut self, text: &RuleText, slots: Vec<Value>) -> Self {
        Scope::open(text, &mut self.checker, &mut Problems::default());
        Self { slots, lets: text.lets.clone(), ..self }
    }

    pub fn bind(&mut self, name: &str, value: Value, of: Type) {
        self.checker.bind(name, Slot(self.slots.len() as u8), of);
        self.slots.push(value);
    }

    fn value(&mut self, expr: &Expr) -> (Value, Type) {
        let Ok((id, of)) = self.checker.check(expr) else { return (Value::Undefined, Type::TRUTH) };
        let mut frame = Frame::new(&self.checker.program);
        self.slots.iter().enumerate().for_each(|(slot, value)| frame.set(Slot(slot as u8), value.clone()));
        (self.evaluator.value(&self.checker.program, &mut frame, id), of)
    }

    fn shown(&mut self, expr: &Expr) -> String {
        let (value, of) = self.value(expr);
        show(&self.evaluator.world, self.globals, &value, of)
    }

    /// The value of an expression, and its words, unless it is undefined or empty.
    pub fn ask(&mut self, text: &str) -> Option<(Value, String)> {
        let expr = syntax::expression(&Span::whole(String::new(), text.into())).ok()?;
        let value = self.value(&expr).0;
        (!value.items().is_empty()).then(|| (value, self.shown(&expr)))
    }

    /// The value of an expression in words, with every item of a list.
    pub fn in_full(&mut self, text: &Span) -> Result<String, RuleError> {
        let expr = syntax::expression(text)?;
        self.checker.check(&expr)?;
        let (value, of) = self.value(&expr);
        let words = |item: &Value, of: Type| show(&self.evaluator.world, self.globals, item, of);
        Ok(match of.is_list() {
            true => format!(
                "[{}]",
                value.items().iter().map(|item| words(item, of.item())).collect::<Vec<_>>().join(", ")
            ),
            false => words(&value, of),
        })
    }

    /// `x = 3 mm`, or just `3 mm` if that is what was written.
    fn equation(&mut self, expr: &Expr) -> String {
        let is_whole_body = matches!(expr.form, Form::Name)
            && self.lets.iter().all(|named| named.0.text() != expr.span.text());
        match &expr.form {
            Form::Number(..) | Form::Class(_) => expr.span.flat(),
            _ if is_whole_body && self.value(expr).1.is_list() && expr.span.text() != "group" => {
                expr.span.flat()
            }
            _ => format!("{} = {}", expr.span.flat(), self.shown(expr)),
        }
    }

    /// A verdict for each part that `and` joins.
    pub fn verdicts(&mut self, condition: &Span) -> Vec<Verdict> {
        let Ok(expr) = syntax::expression(condition) else { return Vec::new() };
        let verdict = |part: &Expr| {
            let (holds, mut reasons) = (self.value(part).0.truth(), Vec::new());
            if !holds {
                self.reasons(part, 0, &mut reasons);
            }
            Verdict { holds, words: self.words(part), reasons }
        };
        expr.split(Operator::And).into_iter().map(verdict).collect()
    }

    fn words(&mut self, expr: &Expr) -> String {
        let Form::Binary(operator, sides) = &expr.form else {
            return format!("{} is {}", expr.span.flat(), self.shown(expr));
        };
        let need = match operator {
            Operator::Less => "<",
            Operator::AtMost => "≤",
            Operator::Greater => ">",
            Operator::AtLeast => "≥",
            Operator::Equal => "to be",
            Operator::Unequal => "not to be",
            Operator::In => "to be in",
            Operator::NotIn => "not to be in",
            _ => return format!("{} is {}", expr.span.flat(), self.shown(expr)),
        };
        format!("{}, needs {need} {}", self.equation(&sides[0]), self.equation(&sides[1]))
    }

    /// Tells of each part of `expr` that fails.
    fn failures(&mut self, expr: &Expr, depth: usize, lines: &mut Vec<String>) {
        let first = expr.split(Operator::And).into_iter().find(|part| !self.value(part).0.truth());
        if let Some(part) = first.filter(|_| depth < MOST_DEPTH && lines.len() < MOST_LINES) {
            if matches!(part.form, Form::Binary(Operator::Or, _) | Form::If(_) | Form::Let(..)) {
                return self.reasons(part, depth, lines);
            }
            lines.push(format!("{}{}", "  ".repeat(depth), self.words(part)));
            self.reasons(part, depth + 1, lines);
        }
    }

    /// A tracer for the body of a function that is called with `args`.
    fn inside(&mut self, heading: &Heading, args: &[Expr]) -> Self {
        let mut inner = Self::new(self.evaluator, self.globals);
        for (arg, (parameter, of)) in args.iter().zip(&heading.parameters) {
            let value = self.value(arg).0;
            let value =
                if *of == Type::FACES { Value::list(self.evaluator.world.faces_in(&value)) } else { value };
            inner.bind(parameter.text(), value, *of);
        }
        inner
    }

    /// Names the item that makes an `any` hold, where it should not.
    fn witness(&mut self, expr: &Expr, depth: usize, lines: &mut Vec<String>) {
        match &expr.form {
            _ if depth >= MOST_DEPTH || !self.value(expr).0.truth() => {}
            Form::Binary(Operator::And | Operator::Or, sides) => {
                sides.iter().for_each(|side| self.witness(side, depth, lines));
            }
            Form::Call(name, args) if let Some(heading) = self.globals.function(name) => {
                let mut inner = self.inside(heading, args);
                syntax::expression(&heading.body).iter().for_each(|body| inner.witness(body, depth, lines));
            }
            Form::Call(name, args)
                if let [list, Expr { form: Form::Lambda(variable, test), .. }] = &args[..]
                    && name.text() == "any"
                    && self.slots.len() < NAMED_SLOTS =>
            {
                let (items, of) = self.value(list);
                let line = items.items().iter().find_map(|item| {
                    self.bind(variable.text(), item.clone(), of.item());
                    let words = self.value(test).0.truth().then(|| self.words(test));
                    self.unbind();
                    let item = show(&self.evaluator.world, self.globals, item, of.item());
                    words.map(|words| {
                        format!("{}it holds for {} = {item}: {words}", "  ".repeat(depth), variable.text())
                    })
                });
                lines.extend(line);
            }
            _ => {}
        }
    }

    fn unbind(&mut self) {
        self.checker.unbind();
        self.slots.pop();
    }

    fn reasons(&mut self, expr: &Expr, depth: usize, lines: &mut Vec<String>) {
        match &expr.form {
            Form::Binary(Operator::Or, _) => {
                expr.split(Operator::Or).into_iter().for_each(|way| self.failures(way, depth, lines));
            }
            Form::If(parts) => match (self.value(&parts[0]).0.truth(), parts.get(2)) {
                (true, _) => self.failures(&parts[1], depth, lines),
                (false, other) => self.failures(other.unwrap_or(&parts[0]), depth, lines),
            },
            Form::Let(name, parts) if self.checker.define_as(name, &parts[0]).is_ok() => {
                self.lets.push((name.clone(), parts[0].span.clone()));
                self.failures(&parts[1], depth, lines);
                self.lets.pop();
                self.checker.unbind();
            }
            Form::Not(inner) => self.witness(inner, depth, lines),
            Form::Name => {
                let named = self.lets.iter().find(|named| named.0.text() == expr.span.text());
                if let Some(Ok(meaning)) = named.map(|named| syntax::expression(&named.1)) {
                    self.failures(&meaning, depth + 1, lines);
                }
            }
            Form::Call(name, args) if let Some(heading) = self.globals.function(name) => {
                let mut inner = self.inside(heading, args);
                syntax::expression(&heading.body).iter().for_each(|body| inner.failures(body, depth, lines));
            }
            Form::Call(_, args)
                if let [list, Expr { form: Form::Lambda(variable, test), .. }] = &args[..] =>
            {
                let (items, of) = self.value(list);
                if items.items().is_empty() {
                    lines.push(format!("{}{} is empty", "  ".repeat(depth), list.span.flat()));
                }
                for item in items.items() {
                    if self.slots.len() == NAMED_SLOTS || lines.len() >= MOST_LINES {
                        break;
                    }
                    self.bind(variable.text(), item.clone(), of.item());
                    if !self.value(test).0.truth() {
                        let item = show(&self.evaluator.world, self.globals, item, of.item());
                        lines.push(format!("{}for {} = {item}:", "  ".repeat(depth), variable.text()));
                        self.failures(test, depth + 1, lines);
                    }
                    self.unbind();
                }
            }
            _ => {}
        }
    }
}
