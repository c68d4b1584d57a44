//! Turns the files of a library into a rule set.

mod constants;
mod examples;
mod inspection;
mod rule;
mod scope;
mod verdicts;

use egg::Id;

pub(super) use examples::Example;
pub(super) use inspection::Inspection;
pub(super) use rule::Rule;
pub(super) use scope::Scope;
pub(super) use verdicts::Verdicts;

use super::RuleSet;
use super::check::{Checker, DeclarationId, Globals, Heading};
use super::diagnostic::{Problems, RuleError, gather};
use super::library::{FileId, Library};
use super::names::{Definition, Files};
use super::program::{FunctionId, Op, Program, Slot};
use super::simplify::simplify;
use super::source::Span;
use super::syntax;
use super::types::{Base, KindId, Type};
use super::vocabulary;

/// The most variables of a rule, or parameters of a function.
const MOST_VARIABLES: usize = 12;
/// The longest chain of defined functions that call each other.
const MOST_CALLS: usize = 24;
/// The greatest cost of a built-in function that is not worth remembering.
const CHEAP: f64 = 10.0;

/// A function that a rule file defines. Its arguments are in the first slots.
pub(super) struct Function {
    pub program: Program,
    pub result: Id,
    /// The kinds whose features can change its value.
    pub reads: Vec<KindId>,
    /// Whether working it out again takes less than looking it up among the results for many pairs.
    pub is_cheap: bool,
    calls: usize,
}

impl Function {
    /// Those of the conditions that `and` joins in its result which no feature can change.
    pub fn settled_conditions(&self, functions: &[Function]) -> Vec<Id> {
        let (mut conditions, mut reads) = (Vec::new(), Vec::<bool>::new());
        for node in &self.program.nodes {
            let own = match node.op {
                Op::Defined(id) => !functions[id.index()].reads.is_empty(),
                op => matches!(op, Op::Kind(_)),
            };
            reads.push(own || node.args.iter().any(|&arg| reads[usize::from(arg)]));
        }
        self.program.conjuncts(self.result, &mut conditions);
        conditions.retain(|&id| !reads[usize::from(id)]);
        conditions
    }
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
    problems: Problems,
}

/// What has no mistake. Those that there are go to `problems`.
pub(super) fn compile(library: &Library, settings: &[(String, String)], problems: &mut Problems) -> RuleSet {
    let mut compiler = Compiler { problems: std::mem::take(problems), ..Compiler::default() };
    compiler.globals.files = Files::of(library);
    let model = compiler.problems.note(library.model());
    let texts = library.files.iter().flat_map(|loaded| &loaded.file.rules);
    compiler.globals.coming = texts.map(|text| text.kind.text().into()).collect();
    compiler.globals.has_gaps = library.has_gaps || model.is_none();
    constants::evaluate(library, settings, &mut compiler.globals, &mut compiler.problems);
    let model = model.flatten();
    compiler.globals.classes = model.iter().flat_map(|model| model.classes()).map(String::from).collect();
    let (mut rules, mut verdicts) = (Vec::new(), Verdicts::default());
    for (file, loaded) in library.iter() {
        for (place, (heading, body)) in loaded.file.all_functions().enumerate() {
            if let Err(error) = compiler.declare(heading, body, file, place >= loaded.file.functions.len()) {
                compiler.problems.add(error);
                compiler
                    .globals
                    .broken
                    .extend(heading.text().split('(').next().map(|name| name.trim().into()));
            }
        }
        for text in &loaded.file.rules {
            text.expressions().for_each(|expression| compiler.prepare(expression, 0));
            let rule = rule::compile(text, (file, loaded), &mut compiler.globals, &compiler.functions);
            match compiler.problems.note(rule) {
                Some(rule) => rules.push(rule),
                None => compiler.globals.broken.extend([text.kind.text().into()]),
            }
        }
        (0..compiler.pending.len()).for_each(|place| compiler.define(place, 0));
        compiler.add_verdicts(&loaded.file, &mut verdicts);
    }
    *problems = compiler.problems;
    let programs = rules
        .iter()
        .map(|rule| &rule.program)
        .chain(compiler.functions.iter().map(|function| &function.program));
    RuleSet {
        asks_network: programs
            .flat_map(|program| &program.nodes)
            .any(|node| matches!(node.op, Op::Call(id, _) if id.get().asks_network)),
        names: library.names.clone(),
        rules,
        functions: compiler.functions,
        globals: compiler.globals,
        verdicts,
        model,
    }
}

fn called<'a>(program: &Program, functions: &'a [Function]) -> impl Iterator<Item = &'a Function> {
    program
        .nodes
        .iter()
        .filter_map(|node| if let Op::Defined(id) = node.op { Some(&functions[id.index()]) } else { None })
}

/// The kinds whose features can change a program's values.
fn reads(program: &Program, functions: &[Function]) -> Vec<KindId> {
    let own =
        program.nodes.iter().filter_map(|node| if let Op::Kind(kind) = node.op { Some(kind) } else { None });
    let mut reads: Vec<KindId> =
        own.chain(called(program, functions).flat_map(|function| function.reads.iter().copied())).collect();
    reads.sort_unstable();
    reads.dedup();
    reads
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
    fn declare(
        &mut self,
        heading: &Span,
        body: &Span,
        file: FileId,
        is_private: bool,
    ) -> Result<(), RuleError> {
        let (name, parameters) = syntax::signature(heading)?;
        too_many(heading, parameters.len())?;
        if self.globals.functions.all(name.text()).iter().any(|other| other.file == file) {
            let error = name.error(format!("`{}` is already defined in this file", name.text()));
            return Err(error.advise("choose another name"));
        }
        let value = DeclarationId::new(self.pending.len());
        self.globals.functions.add(name.text(), Definition { file, is_private, value });
        self.globals.headings.push(None);
        self.pending.push(Pending {
            heading: heading.clone(),
            name,
            parameters,
            body: body.clone(),
            started: false,
        });
        Ok(())
    }

    /// Defines the functions that an expression calls.
    fn prepare(&mut self, text: &Span, depth: usize) {
        for name in syntax::calls(text) {
            let place = self.globals.functions.resolve(&name, &self.globals.files).map(DeclarationId::index);
            let is_open = |&place: &usize| {
                self.globals.headings[place].is_none() && !self.globals.broken.contains(name.text())
            };
            match place.filter(is_open) {
                Some(place) if self.pending[place].started || depth > MOST_CALLS => {
                    let error =
                        name.error(format!("`{}` is defined by way of itself, or too deeply", name.text()));
                    self.problems.add(error.advise("to follow a chain of faces, use `grow`"));
                    self.globals.broken.insert(name.text().into());
                }
                Some(place) => self.define(place, depth + 1),
                None => {}
            }
        }
    }

    fn define(&mut self, place: usize, depth: usize) {
        if std::mem::replace(&mut self.pending[place].started, true) {
            return;
        }
        self.prepare(&self.pending[place].body.clone(), depth);
        let (name, defined) =
            (self.pending[place].name.text().to_owned(), self.defined(&self.pending[place]));
        match self.problems.note(defined) {
            Some((heading, function)) => {
                self.globals.headings[place] = Some(heading);
                self.functions.push(function);
            }
            None => self.globals.broken.extend([name]),
        }
    }

    fn defined(&self, pending: &Pending) -> Result<(Heading, Function), RuleError> {
        let parameters =
            gather(pending.parameters.iter().map(|(name, of)| Ok((name.clone(), self.named_type(of)?))))?;
        let named: Vec<(&str, Type)> = parameters.iter().map(|(name, of)| (name.text(), *of)).collect();
        let (function, returns) = self.function(&pending.body, &named, None)?;
        let (id, text) = (FunctionId::new(self.functions.len()), pending.heading.text().into());
        Ok((Heading { id, text, parameters, returns, body: pending.body.clone() }, function))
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
        let calls = 1 + called(&program, &self.functions).map(|function| function.calls).max().unwrap_or(0);
        if calls > MOST_CALLS {
            return Err(body.error(format!("functions may call each other at most {MOST_CALLS} deep")));
        }
        let reads = reads(&program, &self.functions);
        let is_cheap = program.nodes.iter().all(|node| match node.op {
            Op::Call(id, _) => id.get().cost <= CHEAP,
            Op::Defined(id) => node.args.len() <= 1 || self.functions[id.index()].calls <= 2,
            op => !matches!(op, Op::Each(..) | Op::Faces | Op::List),
        });
        Ok((Function { program, result, reads, is_cheap, calls }, returns))
    }

    fn named_type(&self, span: &Span) -> Result<Type, RuleError> {
        let kinds = &self.globals.kinds;
        let plain = Type::NAMED.into_iter().find(|named| named.0 == span.text()).map(|named| named.1);
        plain.or(self.globals.kind(span).map(|kind| Type::of(Base::Feature(kind)))).ok_or_else(|| {
            if self.globals.excuses(span.text()) {
                return RuleError::consequence();
            }
            let kinds = kinds.kinds.iter().map(|kind| kind.name.as_str());
            span.unknown("type", kinds.chain(Type::NAMED.map(|named| named.0)))
        })
    }
}
