//! The functions that rule files define.
//!
//! All are declared first. A body is checked when something first calls it, so that it can name the
//! kinds of any rule before that call, or else at the end of its file.

use egg::Id;

use super::check::Checker;
use super::globals::{DeclarationId, Heading};
use super::simplify::simplify;
use super::{Compiler, too_many};
use crate::rules::language::program::{FunctionId, Op, Program, Slot};
use crate::rules::language::types::{Base, KindId, Type};
use crate::rules::text::diagnostic::{RuleError, gather};
use crate::rules::text::file::RuleFile;
use crate::rules::text::library::FileId;
use crate::rules::text::names::{Definition, Visibility};
use crate::rules::text::source::Span;
use crate::rules::text::syntax;

/// The longest chain of defined functions that call each other.
const MOST_CALLS: usize = 24;
/// The greatest cost of a built-in function that is not worth remembering.
const CHEAP: f64 = 10.0;
/// In a file that redefines `f`, this before its name calls the function as it was.
const OLD_PREFIX: &str = "old_";

/// A checked function. Its arguments are in the first slots.
pub(crate) struct Function {
    pub program: Program,
    pub result: Id,
    /// The kinds whose features can change its value.
    pub reads: Vec<KindId>,
    /// Whether working it out again takes less than looking it up among the results for many pairs.
    pub is_cheap: bool,
    /// The length of the longest chain of calls that begins with it.
    calls: usize,
}

#[derive(Clone)]
pub(super) struct Declaration {
    /// By the end of this file it must be checked.
    file: FileId,
    heading: Span,
    name: Span,
    /// The name and the type of each.
    parameters: Vec<(Span, Span)>,
    body: Span,
    is_begun: bool,
}

impl Declaration {
    fn parse((heading, body): &(Span, Span), file: FileId) -> Result<Self, RuleError> {
        let (name, parameters) = syntax::signature(heading)?;
        too_many(heading, parameters.len())?;
        Ok(Self { file, heading: heading.clone(), name, parameters, body: body.clone(), is_begun: false })
    }

    fn types(&self) -> impl Iterator<Item = &str> {
        self.parameters.iter().map(|parameter| parameter.1.text())
    }
}

fn called<'a>(program: &Program, functions: &'a [Function]) -> impl Iterator<Item = &'a Function> {
    program
        .nodes
        .iter()
        .filter_map(|node| if let Op::Defined(id) = node.op { Some(&functions[id.index()]) } else { None })
}

/// The kinds whose features can change a program's values.
pub(super) fn reads(program: &Program, functions: &[Function]) -> Vec<KindId> {
    let own =
        program.nodes.iter().filter_map(|node| if let Op::Kind(kind) = node.op { Some(kind) } else { None });
    let mut reads: Vec<KindId> =
        own.chain(called(program, functions).flat_map(|function| function.reads.iter().copied())).collect();
    reads.sort_unstable();
    reads.dedup();
    reads
}

impl Compiler {
    pub(super) fn declare_functions(&mut self, id: FileId, file: &RuleFile) {
        for entry in &file.redefinitions {
            let redefined = Declaration::parse(entry, id).and_then(|new| self.redeclare(new));
            self.problems.note(redefined);
        }
        for (entries, visibility) in
            [(&file.functions, Visibility::LaterFiles), (&file.private_functions, Visibility::OwnFile)]
        {
            for entry in entries {
                let declared = Declaration::parse(entry, id)
                    .and_then(|new| self.declare(new.name.text(), &new.name, id, visibility, new.clone()));
                if self.problems.note(declared).is_none() {
                    self.globals
                        .broken
                        .extend(entry.0.text().split('(').next().map(|name| name.trim().into()));
                }
            }
        }
    }

    /// Gives `name` to a declaration, in `file`. An error is shown at `place`.
    fn declare(
        &mut self,
        name: &str,
        place: &Span,
        file: FileId,
        visibility: Visibility,
        declaration: Declaration,
    ) -> Result<(), RuleError> {
        if self.globals.functions.all(name).iter().any(|other| other.file == file) {
            return Err(place
                .error(format!("`{name}` is already defined in this file"))
                .advise("choose another name"));
        }
        let value = DeclarationId::new(self.declarations.len());
        self.globals.functions.add(name, Definition { file, visibility, value });
        self.globals.headings.push(None);
        self.declarations.push(declaration);
        Ok(())
    }

    /// Puts a new body in the place of an imported function, for all who call it.
    fn redeclare(&mut self, new: Declaration) -> Result<(), RuleError> {
        let (globals, name, file) = (&self.globals, new.name.clone(), new.file);
        let Some(target) = globals.functions.resolve(&name, &globals.files) else {
            let known = globals.functions.offered(&name, &globals.files);
            return Err(if globals.has_gaps {
                RuleError::consequence()
            } else {
                name.unknown("function", known)
            });
        };
        let old = &mut self.declarations[target.index()];
        if !old.types().eq(new.types()) {
            let error =
                new.heading.error("the parameters differ from those of the function that it replaces");
            return Err(error.advise(format!("it is `{}`", old.heading.text())));
        }
        let new = Declaration { file: old.file, ..new };
        let old = std::mem::replace(old, new);
        self.declare(&format!("{OLD_PREFIX}{}", name.text()), &name, file, Visibility::OwnFile, old)
    }

    /// Checks those functions of a file that nothing has called yet.
    pub(super) fn check_functions_of(&mut self, file: FileId) {
        for place in 0..self.declarations.len() {
            if self.declarations[place].file == file {
                self.check_function(place, 0);
            }
        }
    }

    /// Checks the functions that an expression calls.
    pub(super) fn check_functions_in(&mut self, text: &Span, depth: usize) {
        for name in syntax::calls(text) {
            let place = self.globals.functions.resolve(&name, &self.globals.files).map(DeclarationId::index);
            let is_open = |&place: &usize| {
                self.globals.headings[place].is_none() && !self.globals.broken.contains(name.text())
            };
            match place.filter(is_open) {
                Some(place) if self.declarations[place].is_begun || depth > MOST_CALLS => {
                    let error =
                        name.error(format!("`{}` is defined by way of itself, or too deeply", name.text()));
                    self.problems.add(error.advise("to follow a chain of faces, use `grow`"));
                    self.globals.broken.insert(name.text().into());
                }
                Some(place) => self.check_function(place, depth + 1),
                None => {}
            }
        }
    }

    fn check_function(&mut self, place: usize, depth: usize) {
        if std::mem::replace(&mut self.declarations[place].is_begun, true) {
            return;
        }
        self.check_functions_in(&self.declarations[place].body.clone(), depth);
        let checked = self.checked(&self.declarations[place]);
        match self.problems.note(checked) {
            Some((heading, function)) => {
                self.globals.headings[place] = Some(heading);
                self.functions.push(function);
            }
            None => self.globals.broken.extend([self.declarations[place].name.text().to_owned()]),
        }
    }

    fn checked(&self, declared: &Declaration) -> Result<(Heading, Function), RuleError> {
        let parameters =
            gather(declared.parameters.iter().map(|(name, of)| Ok((name.clone(), self.named_type(of)?))))?;
        let named: Vec<(&str, Type)> = parameters.iter().map(|(name, of)| (name.text(), *of)).collect();
        let (function, returns) = self.function(&declared.body, &named, None)?;
        let (id, text) = (FunctionId::new(self.functions.len()), declared.heading.text().into());
        Ok((Heading { id, text, parameters, returns, body: declared.body.clone() }, function))
    }

    /// A function that no expression can call.
    pub(super) fn anonymous(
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
        let plain = Type::NAMED.into_iter().find(|named| named.0 == span.text()).map(|named| named.1);
        plain.or(self.globals.kind(span).map(|kind| Type::of(Base::Feature(kind)))).ok_or_else(|| {
            if self.globals.is_broken(span.text()) {
                return RuleError::consequence();
            }
            let kinds = self.globals.offered_kinds();
            span.unknown("type", kinds.chain(Type::NAMED.map(|named| named.0)))
        })
    }
}
