//! Works out the named constants, with the changes that importers and settings make.

use super::fresh_name;
use crate::math::length_with_unit;
use crate::rules::compile::advice::mismatch;
use crate::rules::compile::check::Checker;
use crate::rules::compile::globals::{Constant, Globals, Named};
use crate::rules::compile::simplify::simplify;
use crate::rules::language::program::Op;
use crate::rules::language::types::Type;
use crate::rules::text::diagnostic::{Problems, RuleError};
use crate::rules::text::library::{FileId, Library};
use crate::rules::text::names::{Definition, Files, Visibility};
use crate::rules::text::source::{Span, suggestion};

struct Declared<'a> {
    name: &'a str,
    /// The first file to give it a value, and the last.
    first: FileId,
    last: FileId,
    /// The first gives the type, and the last the value.
    texts: Vec<Span>,
    /// The value from outside the files, which comes after those.
    setting: Option<Span>,
}

pub(super) fn evaluate(
    library: &Library,
    settings: &[(String, String)],
    globals: &mut Globals,
    problems: &mut Problems,
) {
    let mut constants: Vec<Declared<'_>> = Vec::new();
    for (file, loaded) in library.iter() {
        for (name, text) in &loaded.file.settings {
            let imported = constants.iter_mut().filter(|known| globals.files.imports(file, known.first));
            let mut imported: Vec<_> = imported.collect();
            match imported.iter_mut().rfind(|known| known.name == name.text()) {
                Some(known) => known.texts.push(text.clone()),
                None if library.has_gaps => {}
                None => {
                    let offered = imported.iter().filter(|known| !globals.files.is_released(known.first));
                    problems.add(name.unknown("constant", offered.map(|known| known.name)));
                }
            }
        }
        for (name, text) in &loaded.file.constants {
            problems.note(declare(name, text, file, &globals.files, &mut constants));
        }
    }
    for (name, value) in settings {
        let origin = format!("--set {name}");
        let named = constants.iter_mut().filter(|constant| constant.name == name);
        match named.max_by_key(|constant| !globals.files.is_pack(constant.first)) {
            Some(constant) => {
                // As an expression, `1/8 inch` would be one over a length.
                let typed = length_with_unit(value).map(|length| format!("{length} mm"));
                constant.setting = Some(Span::whole(origin, typed.unwrap_or(value.clone())));
            }
            None => {
                let offered = constants.iter().filter(|known| !globals.files.is_released(known.first));
                let advice = suggestion(name, offered.map(|known| known.name));
                problems.add(RuleError::in_file(&origin, "the rules have no such constant").advise(advice));
            }
        }
    }
    for Declared { name, first, texts, setting, .. } in constants {
        let refold =
            |first: Option<(f64, Type)>, text| fold(text, first.map(|first| first.1), globals).map(Some);
        let value = texts.iter().try_fold(None, refold).and_then(|own| match own.zip(setting.as_ref()) {
            Some((own, setting)) => apply(setting, own, globals).map(Some),
            None => Ok(own),
        });
        match problems.note(value).flatten() {
            Some((value, of)) => {
                let value =
                    Named::Constant(Constant { value, of, is_set: texts.len() > 1 || setting.is_some() });
                globals.values.add(name, Definition { file: first, visibility: Visibility::AllFiles, value });
            }
            None => globals.broken.extend([name.to_owned()]),
        }
    }
}

/// Only a length that its file has at or below zero, such as a deviation, may be set below it.
fn apply(setting: &Span, (own, of): (f64, Type), globals: &Globals) -> Result<(f64, Type), RuleError> {
    match fold(setting, Some(of), globals)? {
        (value, _) if of == Type::LENGTH && value < 0.0 && own > 0.0 => {
            Err(setting.error("this length cannot be negative"))
        }
        folded => Ok(folded),
    }
}

/// Adds a constant, or gives another value to the one that an imported file shares.
fn declare<'a>(
    span: &'a Span,
    text: &Span,
    file: FileId,
    files: &Files,
    constants: &mut Vec<Declared<'a>>,
) -> Result<(), RuleError> {
    let name = fresh_name(span)?;
    match constants.iter_mut().find(|known| known.name == name && files.share(name, file, known.first)) {
        None => constants.push(Declared {
            name,
            first: file,
            last: file,
            texts: vec![text.clone()],
            setting: None,
        }),
        Some(known) if files.imports(file, known.last) => {
            known.last = file;
            known.texts.push(text.clone());
        }
        Some(known) => {
            let error = span.error(format!("`{name}` is also a constant of {}", files.name(known.last)));
            return Err(error.advise("rename it, or import that file to change its value"));
        }
    }
    Ok(())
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
