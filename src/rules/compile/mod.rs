//! Turns the files of a library into a rule set.

mod constants;
mod inspection;
mod rule;
mod verdicts;

use egg::Id;

pub(super) use inspection::Inspection;
pub(super) use rule::Rule;
pub(super) use verdicts::Verdicts;

use super::RuleSet;
use super::check::{Checker, Globals, Heading};
use super::library::Library;
use super::program::{FunctionId, Op, Program, Slot};
use super::simplify::simplify;
use super::source::{RuleError, Span};
use super::syntax::{self, Expr, Form};
use super::types::{Base, Type};
use super::vocabulary;

/// The most variables of a rule, or parameters of a function.
const MOST_VARIABLES: usize = 12;
/// The longest chain of defined functions that call each other.
const MOST_CALLS: usize = 24;

/// A function that a rule file defines. Its arguments are in the first slots.
pub(super) struct Function {
    pub program: Program,
    pub result: Id,
    /// Whether its value can change as more features are found.
    pub reads_features: bool,
    calls: usize,
}

/// A definition whose body is checked on first use, so that it can name the features of any
/// rule that comes before that use.
struct Pending {
    heading: Span,
    name: Span,
    parameters: Vec<(Span, Span)>,
    body: Span,
    started: bool,
}

#[derive(Default)]
struct Compiler {
    globals: Globals,
    pending: Vec<Pending>,
    functions: Vec<Function>,
}

pub(super) fn compile(library: &Library, settings: &[(String, String)]) -> Result<RuleSet, RuleError> {
    let mut compiler = Compiler::default();
    constants::evaluate(library, settings, &mut compiler.globals)?;
    let model = library.model()?;
    compiler.globals.classes = model.iter().flat_map(|model| model.classes()).map(String::from).collect();
    let (mut rules, mut verdicts) = (Vec::new(), Verdicts::default());
    for loaded in &library.files {
        for (heading, body) in &loaded.file.functions {
            compiler.declare(heading, body)?;
        }
        for text in &loaded.file.rules {
            for expression in text.expressions() {
                compiler.prepare(&syntax::expression(expression)?, 0)?;
            }
            rules.push(rule::compile(text, &mut compiler.globals)?);
        }
        for place in 0..compiler.pending.len() {
            compiler.define(place, 0)?;
        }
        compiler.add_verdicts(&loaded.file, &mut verdicts)?;
    }
    let Compiler { globals: Globals { kinds, classes, .. }, functions, .. } = compiler;
    Ok(RuleSet { names: library.names.clone(), rules, functions, kinds, classes, verdicts, model })
}

fn too_many(span: &Span, count: usize) -> Result<(), RuleError> {
    let error =
        || span.error(format!("there may be at most {MOST_VARIABLES} variables")).advise("split it in two");
    if count > MOST_VARIABLES { Err(error()) } else { Ok(()) }
}

/// Checks that a new constant or kind can be told from what the language has.
fn fresh_name(span: &Span) -> Result<&str, RuleError> {
    let name = syntax::name(span)?;
    match vocabulary::reserved_names().any(|reserved| reserved == name) {
        true => Err(span.error(format!("`{name}` is a built-in name")).advise("choose another")),
        false => Ok(name),
    }
}

impl Compiler {
    fn declare(&mut self, heading: &Span, body: &Span) -> Result<(), RuleError> {
        let (name, parameters) = syntax::signature(heading)?;
        too_many(heading, parameters.len())?;
        let earlier = self.pending.iter().find(|other| other.name.text() == name.text());
        let owner = earlier.map(|other| format!("defined in {}", other.name.source.name));
        if let Some(owner) = owner.or(vocabulary::named(name.text()).next().map(|_| "built in".into())) {
            return Err(name
                .error(format!("`{}` is already {owner}", name.text()))
                .advise("choose another name"));
        }
        self.pending.push(Pending {
            heading: heading.clone(),
            name,
            parameters,
            body: body.clone(),
            started: false,
        });
        Ok(())
    }

    /// Defines the functions that `expr` calls.
    fn prepare(&mut self, expr: &Expr, depth: usize) -> Result<(), RuleError> {
        if let Form::Call(name, _) = &expr.form
            && !self.globals.functions.contains_key(name.text())
            && let Some(place) = self.pending.iter().position(|pending| pending.name.text() == name.text())
        {
            if self.pending[place].started || depth > MOST_CALLS {
                let error =
                    name.error(format!("`{}` is defined by way of itself, or too deeply", name.text()));
                return Err(error.advise("to follow a chain of faces, use `grow`"));
            }
            self.define(place, depth + 1)?;
        }
        expr.children().iter().try_for_each(|child| self.prepare(child, depth))
    }

    fn define(&mut self, place: usize, depth: usize) -> Result<(), RuleError> {
        if std::mem::replace(&mut self.pending[place].started, true) {
            return Ok(());
        }
        self.prepare(&syntax::expression(&self.pending[place].body)?, depth)?;
        let pending = &self.pending[place];
        let typed = pending.parameters.iter().map(|(name, of)| Ok((name.text(), self.named_type(of)?)));
        let parameters: Vec<(&str, Type)> = typed.collect::<Result<_, RuleError>>()?;
        let (function, returns) = self.function(&pending.body, &parameters, None)?;
        let parameters = parameters.iter().map(|parameter| parameter.1).collect();
        let heading = Heading {
            id: FunctionId::new(self.functions.len()),
            text: pending.heading.text().into(),
            parameters,
            returns,
        };
        self.globals.functions.insert(pending.name.text().into(), heading);
        self.functions.push(function);
        Ok(())
    }

    /// A function that no expression can call.
    fn anonymous(
        &mut self,
        body: &Span,
        parameters: &[(&str, Type)],
        returns: Type,
    ) -> Result<FunctionId, RuleError> {
        self.functions.push(self.function(body, parameters, Some(returns))?.0);
        Ok(FunctionId::new(self.functions.len() - 1))
    }

    fn function(
        &self,
        body: &Span,
        parameters: &[(&str, Type)],
        wanted: Option<Type>,
    ) -> Result<(Function, Type), RuleError> {
        let mut checker = Checker::new(&self.globals, parameters.len());
        for (slot, &(name, of)) in parameters.iter().enumerate() {
            checker.bind(name, Slot(slot as u8), of);
        }
        let (mut result, returns) = match wanted {
            Some(wanted) => (checker.text_as(body, wanted)?, wanted),
            None => checker.text(body)?,
        };
        let program = simplify(&checker.program, [&mut result]).program;
        let called = || {
            program.nodes.iter().filter_map(|node| match node.op {
                Op::Defined(id) => Some(&self.functions[id.index()]),
                _ => None,
            })
        };
        let calls = 1 + called().map(|function| function.calls).max().unwrap_or(0);
        if calls > MOST_CALLS {
            return Err(body.error(format!("functions may call each other at most {MOST_CALLS} deep")));
        }
        let reads_features = program.nodes.iter().any(|node| matches!(node.op, Op::Kind(_)))
            || called().any(|f| f.reads_features);
        Ok((Function { program, result, reads_features, calls }, returns))
    }

    fn named_type(&self, span: &Span) -> Result<Type, RuleError> {
        let kinds = &self.globals.kinds;
        let plain = Type::NAMED.into_iter().find(|named| named.0 == span.text()).map(|named| named.1);
        plain.or(kinds.find(span.text()).map(|kind| Type::of(Base::Feature(kind)))).ok_or_else(|| {
            let kinds = kinds.kinds.iter().map(|kind| kind.name.as_str());
            span.unknown("type", kinds.chain(Type::NAMED.map(|named| named.0)))
        })
    }
}
