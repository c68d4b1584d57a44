//! Warnings: what is unused, redundant, or of no effect.

use egg::Id;
use rustc_hash::FxHashSet;

use super::{overrides, twins};
use crate::rules::RuleSet;
use crate::rules::compile::Scope;
use crate::rules::compile::check::Checker;
use crate::rules::compile::globals::Globals;
use crate::rules::compile::logic::{against_list, implies};
use crate::rules::compile::simplify::simplify;
use crate::rules::language::program::Op;
use crate::rules::language::types::Type;
use crate::rules::language::vocabulary;
use crate::rules::text::diagnostic::Problems;
use crate::rules::text::file::{RuleFile, RuleText};
use crate::rules::text::library::{Library, Loaded};
use crate::rules::text::source::Span;
use crate::rules::text::syntax::{self, Expr, Form, Operator};

pub(crate) fn lint(library: &Library, rules: &RuleSet, problems: &mut Problems) {
    let everywhere = names(library.files.iter().flat_map(|loaded| loaded.file.expressions()));
    for Loaded { file, origin, .. } in library.files.iter().filter(|loaded| loaded.requested) {
        // A mistake may be the very use of a constant, and a released one is there for users' files.
        if !problems.have_failed() && !origin.is_released() {
            unused(
                file.constants.iter().map(|constant| &constant.0),
                "constant",
                everywhere.as_ref(),
                problems,
            );
        }
        unused_in_functions(file, problems);
        for text in file.all_rules().filter(|text| text.is_whole) {
            unused_in_rule(text, problems);
            idle_on_planes(text, problems);
            [&text.conditions, &text.keep]
                .into_iter()
                .for_each(|spans| redundant(text, spans, &rules.globals, problems));
        }
    }
    overrides::find(library, &rules.globals, problems);
    twins::find(rules, problems);
}

fn parsed<'a>(spans: impl IntoIterator<Item = &'a Span>) -> Option<Vec<Expr>> {
    spans.into_iter().map(|span| syntax::expression(span).ok()).collect()
}

/// The names in some expressions; none if one cannot be parsed, as it may hold any.
fn names<'a>(spans: impl IntoIterator<Item = &'a Span>) -> Option<FxHashSet<String>> {
    Some(names_in(&parsed(spans)?))
}

fn names_in<'a>(exprs: impl IntoIterator<Item = &'a Expr>) -> FxHashSet<String> {
    let mut names = FxHashSet::default();
    for expr in exprs {
        expr.walk(&mut |expr| {
            names.extend(matches!(expr.form, Form::Name).then(|| expr.span.text().to_owned()))
        });
    }
    names
}

fn unused<'a>(
    declared: impl Iterator<Item = &'a Span>,
    noun: &str,
    used: Option<&FxHashSet<String>>,
    problems: &mut Problems,
) {
    for name in declared
        .filter(|name| !name.text().starts_with('_') && used.is_some_and(|used| !used.contains(name.text())))
    {
        let warning = name.error(format!("the {noun} `{}` is never used", name.text()));
        problems.warn(warning.advise("use it or remove it; a name that begins with `_` may go unused"));
    }
}

fn unused_in_functions(file: &RuleFile, problems: &mut Problems) {
    for (heading, body) in file.all_functions() {
        let parameters = syntax::signature(heading).map(|signature| signature.1).unwrap_or_default();
        unused(
            parameters.iter().map(|parameter| &parameter.0),
            "parameter",
            names([body]).as_ref(),
            problems,
        );
    }
    for expr in file.expressions().filter_map(|span| syntax::expression(span).ok()) {
        expr.walk(&mut |expr| {
            let (name, noun, body) = match &expr.form {
                Form::Lambda(variable, body) => (variable, "variable", &**body),
                Form::Let(name, parts) => (name, "name", &parts[1]),
                _ => return,
            };
            unused([name].into_iter(), noun, Some(&names_in([body])), problems);
        });
    }
}

fn unused_in_rule(text: &RuleText, problems: &mut Problems) {
    let used = names(text.expressions());
    // With no roles, the variables are the feature's faces.
    let variables = text.find.iter().filter(|_| !text.roles.is_empty());
    unused(variables.map(|variable| &variable.0), "variable", used.as_ref(), problems);
    unused(text.lets.iter().map(|named| &named.0), "name", used.as_ref(), problems);
    let prefer = text.prefer.as_ref().or(text.evidence.first().map(|(name, _)| name));
    let has_rivals = text.claims.is_some() || text.competes.is_some();
    let may_repeat = !text.roles.is_empty() || text.like.is_some() || text.find.len() != 1;
    if let Some(prefer) = prefer.filter(|_| !has_rivals && !may_repeat) {
        problems.warn(
            prefer.error("`prefer` has nothing to decide").advise(r#"name a pool, as in `claims: "once"`"#),
        );
    }
}

fn idle_on_planes(text: &RuleText, problems: &mut Problems) {
    let is_plane = |arg: &Expr| {
        text.find.iter().any(|(name, list)| name.text() == arg.span.text() && list.text().trim() == "plane")
    };
    for expr in parsed(text.expressions()).unwrap_or_default() {
        let mut shadowed = Vec::new();
        expr.walk(&mut |expr| match &expr.form {
            Form::Lambda(variable, _) => shadowed.push(variable.text()),
            Form::Call(name, args)
                if let [arg] = &args[..]
                    && is_plane(arg)
                    && !shadowed.contains(&arg.span.text())
                    && vocabulary::named(name.text()).any(|id| id.get().needs_curve) =>
            {
                let (plane, function) = (arg.span.text(), name.text());
                let warning =
                    expr.span.error(format!("`{plane}` is a plane, and `{function}` is for curved faces"));
                problems
                    .warn(warning.advise("let it range over `cylinder` or `face`; a plane has a `normal`"));
            }
            _ => {}
        });
    }
}

/// A condition that names a constant may matter with another value, so only its twin makes it redundant.
fn redundant(text: &RuleText, spans: &[Span], globals: &Globals, problems: &mut Problems) {
    let (mut checker, exprs) =
        (Checker::new(globals, text.find.len() + 1), parsed(spans).unwrap_or_default());
    let mut lists = Scope::open(text, &mut checker, &mut Problems::default()).lists;
    let parts = exprs.iter().flat_map(|expr| expr.split(Operator::And));
    let mut parts: Vec<(&Expr, Id)> =
        parts.filter_map(|part| Some((part, checker.text_as(&part.span, Type::TRUTH).ok()?))).collect();
    if lists.len() < text.find.len() {
        return;
    }
    let program =
        simplify(&checker.program, parts.iter_mut().map(|part| &mut part.1).chain(&mut lists)).program;
    for (place, &(part, id)) in parts.iter().enumerate() {
        let is_fixed = |part: &Expr| !part.mentions(&|name| globals.constant(name).is_some());
        let covers = |&(other, &(given, given_id)): &(usize, &(&Expr, Id))| match given_id == id {
            true => other < place,
            false => is_fixed(part) && is_fixed(given) && implies(&program, given_id, id),
        };
        let message = if is_fixed(part) && program.node(id).op == Op::Truth(true) {
            "this condition always holds".into()
        } else if against_list(&program, id, &lists) == Some(true) {
            "this condition follows from `find`".into()
        } else if let Some((_, (given, _))) = parts.iter().enumerate().find(covers) {
            format!("this condition follows from `{}`", given.span.flat())
        } else {
            continue;
        };
        problems.warn(part.span.error(message).advise("remove it, or mend the one that is wrong"));
    }
}
