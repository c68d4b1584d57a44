//! The middle step: from the parsed files of a library to a rule set that is ready to run.
//!
//! Each expression is given a type (`check`) and put in normal form (`simplify`). Each rule then
//! gets an order in which to bind its variables (`plan`).

pub(super) mod advice;
mod changes;
pub(super) mod check;
mod constants;
mod examples;
mod functions;
pub(super) mod globals;
mod inspection;
pub(super) mod like;
pub(super) mod logic;
mod outputs;
pub(super) mod plan;
mod retired;
mod rivalry;
mod rule;
mod schedule;
mod scope;
pub(super) mod simplify;
pub(super) mod summary;
mod verdicts;

use rustc_hash::FxHashSet;

pub(super) use examples::Example;
pub(super) use functions::Function;
pub(super) use inspection::Inspection;
pub(super) use outputs::Output;
pub(super) use rule::Rule;
pub(super) use schedule::{Round, Schedule};
pub(super) use scope::Scope;
pub(super) use verdicts::Verdicts;

use crate::rules::RuleSet;
use crate::rules::language::program::Op;
use crate::rules::language::types::KindId;
use crate::rules::language::vocabulary;
use crate::rules::text::diagnostic::{Problems, RuleError};
use crate::rules::text::library::{FileId, Library};
use crate::rules::text::names::Files;
use crate::rules::text::source::Span;
use crate::rules::text::syntax;
use functions::Declaration;
use globals::Globals;

/// The most variables of a rule, or parameters of a function.
pub(super) const MOST_VARIABLES: usize = 12;

#[derive(Default)]
struct Compiler {
    globals: Globals,
    declarations: Vec<Declaration>,
    functions: Vec<Function>,
    rules: Vec<Rule>,
    extensions: Vec<Rule>,
    disabled: Vec<KindId>,
    /// Each file whose `replace` has taken effect, with the kind.
    replaced: FxHashSet<(FileId, String)>,
    problems: Problems,
}

/// Compiles all that can be compiled. Mistakes are added to `problems`, and the rules and functions
/// that have them are left out.
pub(super) fn compile(library: &Library, settings: &[(String, String)], problems: &mut Problems) -> RuleSet {
    let mut compiler = Compiler { problems: std::mem::take(problems), ..Compiler::default() };
    let model = compiler.problems.note(library.model());
    let globals = &mut compiler.globals;
    globals.files = Files::of(library);
    let texts = library.files.iter().flat_map(|loaded| &loaded.file.rules);
    globals.all_kinds = texts.map(|text| text.kind.text().into()).collect();
    globals.has_gaps = library.has_gaps || model.is_none();
    constants::evaluate(library, settings, globals, &mut compiler.problems);
    let model = model.flatten();
    globals.classes = model.iter().flat_map(|model| model.classes()).map(String::from).collect();

    library.iter().for_each(|(id, loaded)| compiler.declare_functions(id, &loaded.file));
    let mut verdicts = Verdicts::default();
    for (id, loaded) in library.iter() {
        compiler.add_rules(library, (id, loaded));
        compiler.check_functions_of(id);
        compiler.add_verdicts(&loaded.file, &mut verdicts);
        if loaded.requested {
            let examples = examples::of_suits(loaded, &compiler.globals);
            verdicts.suits_examples.extend(compiler.problems.note(examples).into_iter().flatten());
        }
    }

    for round in compiler.rules.chunk_by_mut(|a, b| a.rivalry.meets(&b.rivalry)) {
        rivalry::align(round, &mut compiler.problems);
    }

    let Compiler { globals, functions, rules, extensions, disabled, .. } = compiler;
    *problems = compiler.problems;
    let programs = rules.iter().chain(&extensions).map(|rule| &rule.program);
    let mut nodes =
        programs.chain(functions.iter().map(|own| &own.program)).flat_map(|program| &program.nodes);
    RuleSet {
        asks_network: nodes.any(|node| matches!(node.op, Op::Call(id, _) if id.get().asks_network)),
        schedule: Schedule::of(&rules, verdicts.suits.map(|suits| &functions[suits.index()]), &functions),
        names: library.names.clone(),
        warnings: retired::warnings(library, settings, &globals),
        recipe: RuleSet::builder(),
        rules,
        extensions,
        disabled,
        functions,
        globals,
        verdicts,
        model,
    }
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
