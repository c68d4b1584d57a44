//! Works out the named constants, with the changes that importers and settings make.

use super::fresh_name;
use crate::rules::advice::mismatch;
use crate::rules::check::{Checker, Globals};
use crate::rules::diagnostic::{Problems, RuleError};
use crate::rules::library::Library;
use crate::rules::program::Op;
use crate::rules::simplify::simplify;
use crate::rules::source::{Span, suggestion};
use crate::rules::types::Type;

struct Constant<'a> {
    name: &'a str,
    /// The place in the library of the last file to give it a value.
    file: usize,
    /// The first gives the type, and the last the value.
    texts: Vec<Span>,
}

pub(super) fn evaluate(
    library: &Library,
    settings: &[(String, String)],
    globals: &mut Globals,
    problems: &mut Problems,
) {
    let mut constants: Vec<Constant<'_>> = Vec::new();
    for (file, loaded) in library.files.iter().enumerate() {
        for (span, text) in &loaded.file.constants {
            let Some(name) = problems.note(fresh_name(span)) else { continue };
            match constants.iter_mut().find(|constant| constant.name == name) {
                None => constants.push(Constant { name, file, texts: vec![text.clone()] }),
                Some(known) if loaded.imports.contains(&known.file) => {
                    known.file = file;
                    known.texts.push(text.clone());
                }
                Some(known) => {
                    let other = &library.files[known.file].file.whole.source.name;
                    let error = span.error(format!("`{name}` is also a constant of {other}"));
                    problems.add(error.advise("rename it, or import that file to change its value"));
                }
            }
        }
    }
    for (name, value) in settings {
        let origin = format!("--set {name}");
        let Some(constant) = constants.iter_mut().find(|constant| constant.name == name) else {
            let advice = suggestion(name, constants.iter().map(|constant| constant.name));
            problems.add(RuleError::in_file(&origin, "the rules have no such constant").advise(advice));
            continue;
        };
        constant.texts.push(Span::whole(origin, value.clone()));
    }
    for Constant { name, texts, .. } in constants {
        let refold =
            |first: Option<(f64, Type)>, text| fold(text, first.map(|first| first.1), globals).map(Some);
        match problems.note(texts.iter().try_fold(None, refold)).flatten() {
            Some(value) => globals.constants.extend([(name.to_owned(), value)]),
            None => globals.broken.extend([name.to_owned()]),
        }
    }
}

pub(super) fn fold(text: &Span, wanted: Option<Type>, globals: &Globals) -> Result<(f64, Type), RuleError> {
    let mut checker = Checker::new(globals, 0);
    let typed = checker.text(text)?;
    let of = wanted.unwrap_or(typed.1);
    let mut root = checker.convert(typed, of).ok_or_else(|| mismatch(text, &of.to_string(), typed.1))?;
    let program = simplify(&checker.program, [&mut root]).program;
    match program.node(root).op {
        Op::Number(bits) => Ok((f64::from_bits(bits), of)),
        Op::Truth(truth) => Ok((f64::from(truth), of)),
        _ => Err(text
            .error("a constant must be a finite number, `true` or `false`")
            .advise("it may use earlier constants and + - * /")),
    }
}
