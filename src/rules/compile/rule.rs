//! Checks, simplifies and plans one rule.

use egg::Id;

use super::inspection::{self, Inspection};
use super::{fresh_name, too_many};
use crate::rules::check::{Checker, Globals, Typed, a, mismatch};
use crate::rules::file::RuleText;
use crate::rules::plan::{Step, plan};
use crate::rules::program::{Op, Program, Slot};
use crate::rules::simplify::{Simplified, contradict, simplify};
use crate::rules::source::{RuleError, Span};
use crate::rules::summary::Phrase;
use crate::rules::syntax;
use crate::rules::types::{Base, FieldId, KindId, Type};
use crate::rules::vocabulary::Parameter;

/// A role or a measure.
pub(crate) struct Output {
    pub field: FieldId,
    pub value: Id,
    pub of: Type,
}

pub(crate) struct Rule {
    pub kind: KindId,
    pub hidden: bool,
    pub program: Program,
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
    /// The roles, then the measures.
    outputs: Vec<Typed>,
    inspections: Vec<Inspection>,
}

pub(super) fn compile(text: &RuleText, globals: &mut Globals) -> Result<Rule, RuleError> {
    let name = fresh_name(&text.kind)?;
    if globals.constants.contains_key(name) {
        return Err(text.kind.error(format!("`{name}` is also a constant")).advise("rename one of them"));
    }
    if text.find.is_empty() {
        return Err(text
            .kind
            .error("the rule finds nothing")
            .advise(r#"give it a variable, as in `find: {"a": "plane"}`"#));
    }
    too_many(&text.kind, text.find.len())?;
    let mut checker = Checker::new(globals, text.find.len() + 1);
    let mut checked = check(text, &mut checker)?;
    let Checked { lists, conditions, merge, keep, prefer, doubt, faces, outputs, inspections } = &mut checked;
    let roots = [lists, conditions, keep]
        .into_iter()
        .flatten()
        .chain(merge)
        .chain(prefer)
        .chain(doubt)
        .chain([faces])
        .chain(inspections.iter_mut().flat_map(Inspection::roots));
    let simplified = simplify(&checker.program, roots.chain(outputs.iter_mut().map(|output| &mut output.0)));
    let steps = steps(text, &simplified, &checked)?;

    let kind = globals.kinds.declare(name);
    let mut roles = Vec::new();
    for ((name, _), (value, of)) in text.roles.iter().chain(&text.measures).zip(checked.outputs) {
        let field = globals.kinds.add_field(kind, syntax::name(name)?, of).map_err(|known| {
            let error =
                name.error(format!("`{}` of this kind is already {}", name.text(), a(&known.to_string())));
            error.advise("roles and measures of one name must have one type")
        })?;
        roles.push(Output { field, value, of });
    }
    let measures = roles.split_off(text.roles.len());
    let names: Vec<&str> = text.measures.iter().map(|measure| measure.0.text()).collect();
    Ok(Rule {
        kind,
        hidden: text.hidden,
        program: simplified.program,
        steps,
        merge: checked.merge,
        keep: checked.keep,
        claims: text.claims.as_ref().map(|claims| claims.text().into()),
        prefer: checked.prefer,
        doubt: checked.doubt,
        faces: checked.faces,
        roles,
        measures,
        inspections: checked.inspections,
        summary: text.summary.iter().map(|phrase| Phrase::parse(phrase, &names)).collect::<Result<_, _>>()?,
    })
}

fn check(text: &RuleText, checker: &mut Checker<'_>) -> Result<Checked, RuleError> {
    let (mut lists, mut variables) = (Vec::new(), Vec::new());
    for (slot, (name, list)) in text.find.iter().enumerate() {
        let (id, of) = checker.text(list)?;
        if !of.has_faces() {
            return Err(mismatch(list, "list of faces or features", of)
                .advise("write `plane`, `cylinder`, or the kind of an earlier rule"));
        }
        lists.push(id);
        variables.push((checker.bind(syntax::name(name)?, Slot(slot as u8), of.item()), of.item()));
    }
    let (first, group_slot) = (variables[0].1, Slot(variables.len() as u8));
    if let Some(merge) = &text.merge {
        if variables.len() > 1 || first.depth > 0 {
            let error = merge.error("`merge` needs a rule with one variable, a face or a feature");
            return Err(error.advise("find the pieces with a hidden rule, and merge its features in another"));
        }
        variables[0] = (checker.bind("group", group_slot, first.list()), first.list());
    }
    text.lets.iter().try_for_each(|(name, value)| checker.define(name, value))?;

    let mut before_merging = |span: &Span, of: Type| {
        let id = checker.text_as(span, of)?;
        match checker.program.free(id) & group_slot.bit() {
            0 => Ok(id),
            _ => {
                Err(span.error("`group` exists only after merging").advise("put conditions on it in `keep`"))
            }
        }
    };
    let conditions =
        text.conditions.iter().map(|span| before_merging(span, Type::TRUTH)).collect::<Result<_, _>>()?;
    let merge = text.merge.as_ref().map(|span| before_merging(span, first.list())).transpose()?;
    let keep = text.keep.iter().map(|span| checker.text_as(span, Type::TRUTH)).collect::<Result<_, _>>()?;
    let prefer = text.prefer.as_ref().map(|span| match checker.text(span)? {
        (id, of) if Parameter::Number.takes(of) => Ok(id),
        (_, of) => Err(mismatch(span, "number", of)),
    });
    let prefer = prefer.transpose()?;
    let doubt = text.doubt.as_ref().map(|span| checker.text_as(span, Type::TRUTH)).transpose()?;

    let mut outputs = Vec::new();
    for (_, span) in &text.roles {
        outputs.push((checker.text_as(span, Type::FACES)?, Type::FACES));
    }
    let parts = if outputs.is_empty() { &variables } else { &outputs };
    let parts: Vec<Id> = parts.iter().filter_map(|&part| checker.convert(part, Type::FACES)).collect();
    let faces = checker.add(Op::List, parts);
    for (_, span) in &text.measures {
        let (id, of) = checker.text(span)?;
        let printable = matches!(
            (of.base, of.depth),
            (Base::Truth | Base::Class, 0) | (Base::Number(_) | Base::Vector(_), 0..=1)
        );
        if !printable && !text.hidden {
            return Err(mismatch(span, "number, vector, list of either, truth or class", of)
                .advise("faces belong in `roles`"));
        }
        outputs.push((id, of));
    }
    let inspections = inspection::check(text, &outputs[text.roles.len()..], checker)?;
    Ok(Checked { lists, conditions, merge, keep, prefer, doubt, faces, outputs, inspections })
}

fn steps(text: &RuleText, simplified: &Simplified, checked: &Checked) -> Result<Vec<Step>, RuleError> {
    let program = &simplified.program;
    let mut conditions = Vec::new();
    for (span, &condition) in text.conditions.iter().zip(&checked.conditions) {
        let earlier = conditions.len();
        program.conjuncts(condition, &mut conditions);
        let impossible = |&p: &Id| {
            program.node(p).op == Op::Truth(false) || conditions.iter().any(|&q| contradict(program, p, q))
        };
        // A bare constant is a switch, and may be off on purpose.
        if syntax::name(span).is_err() && conditions[earlier..].iter().any(impossible) {
            let error = span.error("this condition can never hold, alone or with those before it");
            return Err(error.advise("check the direction of each comparison, and the constants' values"));
        }
    }
    plan(simplified, &checked.lists, &conditions).map_err(|slot| {
        let (name, first) = (&text.find[slot.index()].0, text.find[0].0.text());
        let variable = name.text();
        name.error(format!("`{variable}` could only be found by trying all pairs")).advise(format!(
            "tie it to another variable with `{variable} in across({first})`, `adjacent`, `coaxial`, `coplanar`, `solid_between` or `air_between`"
        ))
    })
}
