//! Checks, simplifies and plans one rule.

use std::path::PathBuf;

use egg::Id;

use super::functions::reads;
use super::inspection::{self, Inspection};
use super::{Example, Function, Scope, examples, fresh_name, too_many};
use crate::rules::compile::advice::{a, mismatch};
use crate::rules::compile::check::{Checker, Typed};
use crate::rules::compile::globals::Globals;
use crate::rules::compile::logic::{against_list, contradict};
use crate::rules::compile::plan::{Step, plan};
use crate::rules::compile::simplify::{Simplified, simplify};
use crate::rules::compile::summary::Phrase;
use crate::rules::language::program::{Op, Program};
use crate::rules::language::types::{Base, FieldId, KindId, Type};
use crate::rules::language::vocabulary::Parameter;
use crate::rules::text::diagnostic::{Problems, RuleError};
use crate::rules::text::file::RuleText;
use crate::rules::text::library::Loaded;
use crate::rules::text::source::Span;
use crate::rules::text::syntax;

/// A role or a measure.
pub(crate) struct Output {
    pub field: FieldId,
    pub value: Id,
    pub of: Type,
}

pub(crate) struct Rule {
    pub text: RuleText,
    /// That of its file; none for a built-in pack or a text.
    pub folder: Option<PathBuf>,
    /// Whether its file was asked for, and not only imported.
    pub requested: bool,
    pub kind: KindId,
    pub hidden: bool,
    pub program: Program,
    /// The kinds whose features it looks at.
    pub reads: Vec<KindId>,
    /// What each variable ranges over.
    pub lists: Vec<Id>,
    pub steps: Vec<Step>,
    /// The matches to join with this one. The joined matches go in the slot after the variables.
    pub merge: Option<Id>,
    pub keep: Vec<Id>,
    pub claims: Option<String>,
    pub prefer: Option<Id>,
    /// Whether geometry alone would have read the faces otherwise.
    pub doubt: Option<Id>,
    /// All the faces of the feature.
    pub faces: Id,
    pub roles: Vec<Output>,
    pub measures: Vec<Output>,
    pub inspections: Vec<Inspection>,
    pub summary: Vec<Phrase>,
    pub examples: Vec<Example>,
}

impl Rule {
    /// As in "the rule `rib` (aerospace.ron:210)".
    pub fn title(&self) -> String {
        format!("the rule `{}` ({})", self.text.kind.text(), self.text.kind.origin())
    }
}

/// A rule's expressions, checked.
struct Checked {
    lists: Vec<Id>,
    conditions: Vec<Id>,
    merge: Option<Id>,
    keep: Vec<Id>,
    prefer: Option<Id>,
    doubt: Option<Id>,
    faces: Id,
    /// The roles, then the measures; none where one has a mistake.
    outputs: Vec<Option<Typed>>,
    inspections: Vec<Inspection>,
}

/// Without a `kind` to add to, the rule makes a new one.
pub(super) fn compile(
    text: &RuleText,
    file: &Loaded,
    kind: Option<KindId>,
    globals: &mut Globals,
    functions: &[Function],
) -> Result<Rule, RuleError> {
    let (mut problems, name) = (Problems::default(), text.kind.text());
    problems.note(fresh_name(&text.kind));
    if text.find.is_empty() {
        let error = text
            .kind
            .error("the rule finds nothing")
            .advise(r#"give it a variable, as in `find: {"a": "plane"}`"#);
        return Err(if text.is_whole { error } else { RuleError::consequence() });
    }
    too_many(&text.kind, text.find.len())?;
    let mut checker = Checker::new(globals, text.find.len() + 1);
    let mut checked = check(text, &mut checker, &mut problems);
    let Checked { lists, conditions, merge, keep, prefer, doubt, faces, outputs, inspections } = &mut checked;
    let roots = [lists, conditions, keep]
        .into_iter()
        .flatten()
        .chain(merge)
        .chain(prefer)
        .chain(doubt)
        .chain([faces])
        .chain(inspections.iter_mut().flat_map(Inspection::roots));
    let simplified =
        simplify(&checker.program, roots.chain(outputs.iter_mut().flatten().map(|output| &mut output.0)));
    let conditions = problems.note(possible(&simplified.program, &checked, text));
    // A condition that is missing may be the one that ties two variables.
    let is_whole = text.is_whole
        && checked.lists.len() == text.find.len()
        && checked.conditions.len() == text.conditions.len();
    let steps = conditions
        .filter(|_| is_whole)
        .and_then(|all| problems.note(steps(text, &simplified, &checked.lists, &all)));
    let examples = problems.note(examples::check(text, &checked.outputs[text.roles.len()..], globals));
    let names: Vec<&str> = text.measures.iter().map(|measure| measure.0.text()).collect();
    let summary = problems
        .sift(text.summary.iter().filter(|_| text.is_whole).map(|phrase| Phrase::parse(phrase, &names)));

    let kind = kind.unwrap_or_else(|| globals.kinds.add(name));
    let mut output = |((name, _), typed): (&(Span, Span), Option<Typed>)| {
        let (value, of) = typed.ok_or_else(RuleError::consequence)?;
        let field = globals.kinds.add_field(kind, syntax::name(name)?, of).map_err(|known| {
            let error =
                name.error(format!("`{}` of this kind is already {}", name.text(), a(&known.to_string())));
            error.advise("roles and measures of one name must have one type")
        })?;
        Ok(Output { field, value, of })
    };
    let mut roles =
        problems.sift(text.roles.iter().chain(&text.measures).zip(checked.outputs).map(&mut output));
    let (steps, examples) = problems.or(steps.zip(examples))?.ok_or_else(RuleError::consequence)?;
    Ok(Rule {
        text: text.clone(),
        folder: file.folder.clone(),
        requested: file.requested,
        kind,
        hidden: text.hidden,
        reads: reads(&simplified.program, functions),
        program: simplified.program,
        lists: checked.lists,
        steps,
        merge: checked.merge,
        keep: checked.keep,
        claims: text.claims.as_ref().map(|claims| claims.text().into()),
        prefer: checked.prefer,
        doubt: checked.doubt,
        faces: checked.faces,
        measures: roles.split_off(text.roles.len()),
        roles,
        inspections: checked.inspections,
        summary,
        examples,
    })
}

/// The place and type of the measure that `name` means.
pub(super) fn measure_named(
    text: &RuleText,
    name: &Span,
    measures: &[Option<Typed>],
) -> Result<(usize, Typed), RuleError> {
    let names = || text.measures.iter().map(|measure| measure.0.text());
    match names().position(|known| known == name.text()) {
        Some(place) => Ok((place, measures[place].ok_or_else(RuleError::consequence)?)),
        None if text.is_whole => Err(name.unknown("measure", names())),
        None => Err(RuleError::consequence()),
    }
}

fn check(text: &RuleText, checker: &mut Checker<'_>, problems: &mut Problems) -> Checked {
    let Scope { lists, variables, group } = Scope::open(text, checker, problems);
    let mut before_merging = |span: &Span, of: Type| {
        let id = checker.text_as(span, of)?;
        match checker.program.free(id) & Scope::group_slot(text).bit() {
            0 => Ok(id),
            _ => {
                Err(span.error("`group` exists only after merging").advise("put conditions on it in `keep`"))
            }
        }
    };
    let conditions = problems.sift(text.conditions.iter().map(|span| before_merging(span, Type::TRUTH)));
    let merge =
        text.merge.as_ref().zip(group).and_then(|(span, group)| problems.note(before_merging(span, group.1)));
    let keep = problems.sift(text.keep.iter().map(|span| checker.text_as(span, Type::TRUTH)));
    let prefer = text.prefer.as_ref().map(|span| match checker.text(span)? {
        (id, of) if Parameter::Number.takes(of) => Ok(id),
        (_, of) => Err(mismatch(span, "number", of)),
    });
    let prefer = prefer.and_then(|prefer| problems.note(prefer));
    let doubt = text.doubt.as_ref().and_then(|span| problems.note(checker.text_as(span, Type::TRUTH)));

    let role = |(_, span): &(Span, Span)| {
        problems.note(checker.text_as(span, Type::FACES)).map(|id| (id, Type::FACES))
    };
    let mut outputs: Vec<Option<Typed>> = text.roles.iter().map(role).collect();
    let parts = if outputs.is_empty() {
        group.map_or(variables, |group| vec![group])
    } else {
        outputs.iter().flatten().copied().collect()
    };
    let parts: Vec<Id> = parts.into_iter().filter_map(|part| checker.convert(part, Type::FACES)).collect();
    let faces = checker.add(Op::List, parts);
    for (_, span) in &text.measures {
        outputs.push(problems.note(checker.text(span).and_then(|(id, of)| {
            match (of.base, of.depth) {
                (Base::Truth | Base::Class, 0) | (Base::Number(_) | Base::Vector(_), 0..=1) => Ok((id, of)),
                _ if text.hidden => Ok((id, of)),
                _ => Err(mismatch(span, "number, vector, list of either, truth or class", of)
                    .advise("faces belong in `roles`")),
            }
        })));
    }
    let inspections =
        problems.note(inspection::check(text, &outputs[text.roles.len()..], checker)).unwrap_or_default();
    Checked { lists, conditions, merge, keep, prefer, doubt, faces, outputs, inspections }
}

/// The parts of the conditions, unless some can never hold.
fn possible(program: &Program, checked: &Checked, text: &RuleText) -> Result<Vec<Id>, RuleError> {
    let (mut problems, mut all) = (Problems::default(), Vec::new());
    let is_aligned =
        checked.conditions.len() == text.conditions.len() && checked.lists.len() == text.find.len();
    for (span, &condition) in text.conditions.iter().zip(&checked.conditions).filter(|_| is_aligned) {
        let earlier = all.len();
        program.conjuncts(condition, &mut all);
        let impossible = |&p: &Id| {
            program.node(p).op == Op::Truth(false)
                || against_list(program, p, &checked.lists) == Some(false)
                || all.iter().any(|&q| contradict(program, p, q))
        };
        // A bare constant is a switch, and may be off on purpose.
        if syntax::name(span).is_err() && all[earlier..].iter().any(impossible) {
            let error = span.error("this condition can never hold, alone or with what comes before it");
            problems
                .add(error.advise(
                    "check the direction of each comparison, the lists in `find`, and the constants",
                ));
            all.truncate(earlier);
        }
    }
    problems.or(all)
}

fn steps(
    text: &RuleText,
    simplified: &Simplified,
    lists: &[Id],
    conditions: &[Id],
) -> Result<Vec<Step>, RuleError> {
    plan(simplified, lists, conditions).map_err(|slot| {
        let (name, first) = (&text.find[slot.index()].0, text.find[0].0.text());
        let variable = name.text();
        name.error(format!("`{variable}` could only be found by trying all pairs")).advise(format!(
            "tie it to another variable with `{variable} in across({first})`, `adjacent`, `coaxial`, `coplanar`, `solid_between` or `air_between`"
        ))
    })
}
