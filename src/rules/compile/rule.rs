//! Checks, simplifies and plans one rule.

use std::path::PathBuf;

use egg::Id;

use super::functions::reads;
use super::inspection::{self, Inspection};
use super::like::{Like, Source};
use super::outputs::{Drafts, Output};
use super::rivalry::Rivalry;
use super::{Example, Function, Scope, examples, fresh_name, too_many};
use crate::rules::compile::check::Checker;
use crate::rules::compile::globals::Globals;
use crate::rules::compile::logic::{against_list, contradict};
use crate::rules::compile::plan::{Step, plan};
use crate::rules::compile::simplify::{Simplified, simplify};
use crate::rules::compile::summary::Phrase;
use crate::rules::language::program::{Op, Program};
use crate::rules::language::types::{FieldId, KindId, Type};
use crate::rules::text::diagnostic::{Problems, RuleError};
use crate::rules::text::file::RuleText;
use crate::rules::text::library::Loaded;
use crate::rules::text::source::Span;
use crate::rules::text::syntax;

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
    pub rivalry: Rivalry,
    pub like: Option<Like>,
    /// Whether geometry alone would have read the faces otherwise.
    pub doubt: Option<Id>,
    /// All the faces of the feature.
    pub faces: Id,
    pub roles: Vec<Output>,
    pub measures: Vec<Output>,
    /// Those that it gives itself.
    pub inspections: Vec<Inspection>,
    /// The measures of those and of the ones that it takes over, in order.
    pub inspected: Vec<FieldId>,
    pub summary: Vec<Phrase>,
    pub examples: Vec<Example>,
}

impl Rule {
    /// As in "the rule `rib` (aerospace.ron:210)".
    pub fn title(&self) -> String {
        format!("the rule `{}` ({})", self.text.kind.text(), self.text.kind.origin())
    }

    /// Whether its own `inspect` names a measure.
    pub fn inspects_itself(&self, measure: FieldId) -> bool {
        self.inspections.iter().any(|own| self.measures[own.measure].field == measure)
    }
}

/// What has been compiled before a rule.
#[derive(Clone, Copy)]
pub(super) struct Earlier<'a> {
    pub rules: &'a [Rule],
    pub extensions: &'a [Rule],
    pub functions: &'a [Function],
}

/// A rule's expressions, checked.
struct Checked<'a> {
    lists: Vec<Id>,
    conditions: Vec<Id>,
    merge: Option<Id>,
    keep: Vec<Id>,
    rivalry: Rivalry,
    source: Option<Source<'a>>,
    doubt: Option<Id>,
    faces: Id,
    drafts: Drafts,
    inspections: Vec<Inspection>,
}

impl Checked<'_> {
    fn roots(&mut self) -> impl Iterator<Item = &mut Id> {
        [&mut self.lists, &mut self.conditions, &mut self.keep]
            .into_iter()
            .flatten()
            .chain(&mut self.merge)
            .chain(self.rivalry.roots())
            .chain(&mut self.doubt)
            .chain([&mut self.faces])
            .chain(self.inspections.iter_mut().flat_map(Inspection::roots))
            .chain(self.drafts.roots())
    }
}

/// Without a `kind` to add to, the rule makes a new one.
pub(super) fn compile(
    text: &RuleText,
    file: &Loaded,
    kind: Option<KindId>,
    globals: &mut Globals,
    earlier: Earlier<'_>,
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
    let mut checked = check(text, earlier, &mut checker, &mut problems);
    let simplified = simplify(&checker.program, checked.roots());
    let conditions = problems.note(possible(&simplified.program, &checked, text));
    // A condition that is missing may be the one that ties two variables.
    let is_whole = text.is_whole
        && checked.lists.len() == text.find.len()
        && checked.conditions.len() == text.conditions.len();
    let steps = conditions
        .filter(|_| is_whole)
        .and_then(|all| problems.note(steps(text, &simplified, &checked.lists, &all)));
    let drafts = &checked.drafts;
    let examples = problems.note(examples::check(text, drafts, globals));
    let names: Vec<&str> = drafts.measure_names().collect();
    let phrases = text.summary.iter().filter(|_| drafts.is_whole);
    let summary = problems.sift(phrases.map(|phrase| Phrase::parse(phrase, &names)));

    let kinds = &mut globals.kinds;
    let kind = kind.unwrap_or_else(|| kinds.add(name));
    let roles = problems.sift(drafts.roles.iter().map(|role| role.add_to(kind, kinds)));
    let measures = problems.sift(drafts.measures.iter().map(|measure| measure.add_to(kind, kinds)));
    let (steps, examples) = problems.or(steps.zip(examples))?.ok_or_else(RuleError::consequence)?;
    let like = checked.source.map(|source| source.finish(&measures, kinds));
    Ok(Rule {
        text: text.clone(),
        folder: file.folder.clone(),
        requested: file.requested,
        kind,
        hidden: text.hidden,
        reads: reads(&simplified.program, earlier.functions),
        program: simplified.program,
        lists: checked.lists,
        steps,
        merge: checked.merge,
        keep: checked.keep,
        rivalry: checked.rivalry,
        inspected: inspected(like.as_ref(), &checked.inspections, &measures),
        like,
        doubt: checked.doubt,
        faces: checked.faces,
        measures,
        roles,
        inspections: checked.inspections,
        summary,
        examples,
    })
}

/// An inspection of the rule's own stands in the place of the one that it replaces.
fn inspected(like: Option<&Like>, own: &[Inspection], measures: &[Output]) -> Vec<FieldId> {
    let carried = like.iter().flat_map(|like| &like.inspections);
    let mut fields: Vec<FieldId> = carried.map(|carried| carried.to).collect();
    for field in own.iter().map(|inspection| measures[inspection.measure].field) {
        if !fields.contains(&field) {
            fields.push(field);
        }
    }
    fields
}

fn check<'a>(
    text: &'a RuleText,
    earlier: Earlier<'a>,
    checker: &mut Checker<'_>,
    problems: &mut Problems,
) -> Checked<'a> {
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
    let rivalry = Rivalry::check(text, checker, problems);
    let doubt = text.doubt.as_ref().and_then(|span| problems.note(checker.text_as(span, Type::TRUTH)));

    let mut drafts = Drafts::check(text, checker, problems);
    let source = problems.note(Source::of(text, &variables, earlier)).flatten();
    match &source {
        Some(source) => source.lend(&mut drafts, checker, problems),
        None => drafts.is_whole &= text.like.is_none(),
    }
    let parts = if drafts.roles.is_empty() {
        group.map_or(variables, |group| vec![group])
    } else {
        let unnamed = source.as_ref().and_then(|source| source.unnamed_faces(&checker.globals.kinds));
        drafts.roles.iter().filter_map(|role| role.typed).chain(unnamed).collect()
    };
    let parts: Vec<Id> = parts.into_iter().filter_map(|part| checker.convert(part, Type::FACES)).collect();
    let faces = checker.add(Op::List, parts);
    let inspections = problems.note(inspection::check(text, &drafts, checker)).unwrap_or_default();
    Checked { lists, conditions, merge, keep, rivalry, source, doubt, faces, drafts, inspections }
}

/// The parts of the conditions, unless some can never hold.
fn possible(program: &Program, checked: &Checked<'_>, text: &RuleText) -> Result<Vec<Id>, RuleError> {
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
