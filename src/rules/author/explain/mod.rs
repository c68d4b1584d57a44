//! Why a rule does or does not match some faces.

mod binding;
mod faces;
mod rivals;

use std::path::Path;

use super::part::{Part, picked_patches};
use super::trace::{Tracer, Verdict};
use super::words::{face_list, show};
use crate::graph::{Aag, PatchId};
use crate::rules::compile::Rule;
use crate::rules::language::program::{Op, Slot};
use crate::rules::language::types::{KindId, Type};
use crate::rules::language::value::Value;
use crate::rules::run::evaluate::{Evaluator, Frame};
use crate::rules::run::matching;
use crate::rules::run::search::{Cause, Search};
use crate::rules::text::diagnostic::RuleError;
use crate::rules::text::file::RuleText;
use crate::rules::text::source::Span;
use crate::rules::text::wanted::Want;
use crate::rules::{RuleSet, suggestion};
use crate::step::EntityId;
use binding::Binder;
use rivals::{Loser, MOST_LOSSES};

impl RuleSet {
    /// Says why the rules of a kind do or do not match some faces of a part: each condition with
    /// its values. With no kind, it gives what the vocabulary knows of the faces. The text is for
    /// people, and may change.
    ///
    /// # Errors
    ///
    /// If the part cannot be read or lacks the faces, or no rule makes the kind.
    pub fn explain(
        &self,
        part: impl AsRef<Path>,
        faces: &[EntityId],
        kind: Option<&str>,
    ) -> Result<String, RuleError> {
        let kinds = &self.globals.kinds;
        let missing = kind.filter(|name| kinds.find(name).is_none());
        let widened = missing.and_then(|name| self.widened(vec![Want::value(name)]));
        if let Some(rules) =
            widened.filter(|rules| kind.and_then(|name| rules.globals.kinds.find(name)).is_some())
        {
            return rules.explain(part, faces, kind);
        }
        let find = |name: &str| {
            let advice = suggestion(name, self.globals.offered_kinds());
            let files = self.names.join(", ");
            kinds.find(name).ok_or_else(|| {
                RuleError::in_file(&files, format!("no rule finds the kind `{name}`")).advise(advice)
            })
        };
        let (kind, part) = (kind.map(find).transpose()?, Part::open(part.as_ref())?);
        let graph = Aag::new(&part.bodies[part.body_with(faces)?]);
        let mut picked: Vec<PatchId> = Vec::new();
        for patch in picked_patches(&graph, faces) {
            picked.extend(Some(patch).filter(|patch| !picked.contains(patch)));
        }
        let mut story = Story {
            rules: self,
            graph: &graph,
            picked,
            told: Vec::new(),
            concluded: Vec::new(),
            lines: Vec::new(),
        };
        match kind {
            Some(kind) => story.tell(kind).and_then(|()| story.tell_losers(kind)),
            None => story.describe(),
        }
        .map_err(|message| RuleError::in_file(&part.name, message))?;
        Ok(story.lines.join("\n").trim_end().to_owned() + "\n")
    }
}

struct Story<'a> {
    rules: &'a RuleSet,
    graph: &'a Aag<'a>,
    picked: Vec<PatchId>,
    told: Vec<KindId>,
    /// The matches whose fate has been told.
    concluded: Vec<Concluded<'a>>,
    lines: Vec<String>,
}

struct Concluded<'a> {
    rule: &'a Rule,
    faces: Vec<PatchId>,
    is_feature: bool,
}

/// How far a rule got before claims were settled.
enum Progress {
    /// No variable could have the faces. It ranges over features of these kinds.
    Unbound(Vec<KindId>),
    Failed,
    Matched(Vec<PatchId>),
}

impl Story<'_> {
    fn describe(&mut self) -> Result<(), String> {
        let rules = self.rules;
        rules.searching(self.graph, false, |mut search| {
            search.run_all()?;
            let describe = |evaluator: &Evaluator<'_>| {
                faces::describe(evaluator, &rules.globals, &self.picked, &mut self.lines)
            };
            search.bounded(|| "the description".into(), describe)
        })
    }

    /// Tells of each rule of the kind, and then of the kinds whose features they lacked.
    fn tell(&mut self, kind: KindId) -> Result<(), String> {
        let (rules, mut lacking, mut is_found) = (self.rules, Vec::new(), false);
        self.told.push(kind);
        rules.searching(self.graph, false, |mut search| {
            for round in &rules.schedule.rounds {
                let mut accounts = Vec::new();
                for rule in rules.rules[round.clone()].iter().filter(|rule| rule.kind == kind) {
                    let mut lines = Vec::new();
                    let progress = search
                        .bounded(|| rule.title(), |evaluator| self.follow(evaluator, rule, &mut lines))?;
                    accounts.push((rule, progress, lines));
                }
                search.run(round);
                for (rule, progress, lines) in accounts {
                    self.lines.extend(lines);
                    match progress {
                        Progress::Unbound(kinds) => lacking.extend(kinds),
                        Progress::Failed => {}
                        Progress::Matched(faces) => {
                            let is_feature = self.conclude(&search, rule, &faces);
                            is_found |= is_feature;
                            self.concluded.push(Concluded { rule, faces, is_feature });
                        }
                    }
                    self.lines.push(String::new());
                }
            }
            search.stopped.pop().map_or(Ok(()), Err)
        })?;
        for kind in lacking {
            if !is_found && !self.told.contains(&kind) {
                self.tell(kind)?;
            }
        }
        Ok(())
    }

    /// Tells of the matches with the picked faces that lost by their evidence, in the kind or in those
    /// that it builds on. The accounts of the rules miss these, as they follow the winners.
    fn tell_losers(&mut self, kind: KindId) -> Result<(), String> {
        let rules = self.rules;
        let kinds = rivals::lineage(rules, kind);
        let has_rivals = |rule: &Rule| kinds.contains(&rule.kind) && !rule.rivalry.is_plain();
        let is_answer = |told: &Concluded<'_>| {
            told.is_feature
                && told.rule.kind == kind
                && self.picked.iter().all(|face| told.faces.contains(face))
        };
        if self.concluded.iter().any(is_answer) || !rules.rules.iter().any(has_rivals) {
            return Ok(());
        }
        let mut losers = Vec::new();
        rules.searching(self.graph, false, |mut search| {
            for round in &rules.schedule.rounds {
                search.run(round);
                losers.extend(rivals::losers(&search, &kinds, &self.picked));
            }
            search.stopped.pop().map_or(Ok(()), Err)
        })?;
        let is_told = |loser: &Loser<'_>| {
            self.concluded.iter().any(|told| std::ptr::eq(told.rule, loser.rule) && told.faces == loser.faces)
        };
        losers.retain(|loser| !is_told(loser));
        losers.sort_by_key(|loser| (std::cmp::Reverse(loser.picked), loser.faces.len()));
        losers.dedup_by(|a, b| a.words == b.words);
        self.lines.extend(losers.iter().take(MOST_LOSSES).map(|loser| format!("{}\n", loser.words)));
        if losers.len() > MOST_LOSSES {
            self.lines
                .push(format!("{} more with some of these faces lost too.", losers.len() - MOST_LOSSES));
        }
        Ok(())
    }

    fn follow(&self, evaluator: &Evaluator<'_>, rule: &Rule, lines: &mut Vec<String>) -> Progress {
        let (text, globals) = (&rule.text, &self.rules.globals);
        let title = format!("`{}` ({})", text.kind.text(), text.kind.origin());
        let Some(mut slots) = Binder::best(evaluator, rule, &self.picked) else {
            let lists: Vec<String> = text
                .find
                .iter()
                .map(|(name, list)| format!("`{}` ranges over `{}`", name.text(), list.flat()))
                .collect();
            lines.extend([
                title,
                format!("No match: {}, and none of these faces is there.", lists.join(", ")),
            ]);
            let kind = |&list: &egg::Id| {
                if let Op::Kind(kind) = rule.program.node(list).op { Some(kind) } else { None }
            };
            return Progress::Unbound(rule.lists.iter().filter_map(kind).collect());
        };
        let words = |value: &Value| show(&evaluator.world, globals, value, Type::FACE);
        let named: Vec<String> = text
            .find
            .iter()
            .zip(&slots)
            .map(|(variable, value)| format!("{} = {}", variable.0.text(), words(value)))
            .collect();
        lines.push(format!("{title} with {}", named.join(", ")));
        for (is_merged, conditions) in [(false, &text.conditions), (true, &text.keep)] {
            if is_merged
                && let Some(group) =
                    matching::groups(evaluator, rule).into_iter().find(|group| group.holds(&slots[0]))
            {
                lines.push(format!("  merged: group = {}", words(&group)));
                slots = vec![group.items()[0].clone(), group];
            }
            let tracer = Tracer::new(evaluator, globals).in_rule(text, slots.clone());
            if !tell_conditions(tracer, text, conditions, lines) {
                return Progress::Failed;
            }
        }
        let mut frame = Frame::new(&rule.program);
        slots.into_iter().enumerate().for_each(|(slot, value)| frame.set(Slot(slot as u8), value));
        Progress::Matched(evaluator.value(&rule.program, &mut frame, rule.faces).faces().collect())
    }

    /// Tells what became of a match, and whether it is a feature.
    fn conclude(&mut self, search: &Search<'_, '_>, rule: &Rule, faces: &[PatchId]) -> bool {
        let (world, globals) = (&search.evaluator.world, &self.rules.globals);
        let made = search.features_of(rule).into_iter().map(|id| world.feature(id));
        if let Some(feature) =
            made.into_iter().find(|feature| feature.faces.faces().eq(faces.iter().copied()))
        {
            self.lines.push(format!(
                "It matches, with the faces {}.",
                face_list(&self.graph.entity_ids(faces.iter().copied()))
            ));
            self.lines.extend(rule.roles.iter().chain(&rule.measures).map(|output| {
                let value = feature.field(output.field).cloned().unwrap_or_default();
                format!(
                    "  {} = {}",
                    globals.kinds.field_name(output.field),
                    show(world, globals, &value, output.of)
                )
            }));
            return true;
        }
        let loss = search.losses.iter().find(|loss| std::ptr::eq(loss.rule, rule) && loss.faces == faces);
        match loss.map(|loss| &loss.cause) {
            None => self.lines.push("No match: the conditions hold, but the roles have no faces.".into()),
            Some(Cause::Claimed(_) | Cause::Outdone(_)) => {
                let account = loss.and_then(|loss| rivals::account(search, loss));
                self.lines.extend(account.map(|words| format!("No match: the conditions hold, but {words}")));
            }
            Some(&Cause::Refused(Rule { text, .. }, draft)) => {
                self.lines.push(format!("extended at {}:", text.kind.origin()));
                let tracer = Tracer::new(&search.evaluator, globals).in_rule(text, vec![draft.into()]);
                tell_conditions(tracer, text, &text.conditions, &mut self.lines);
            }
        }
        false
    }
}

/// Tells of each condition, and gives whether all hold.
fn tell_conditions(
    mut tracer: Tracer<'_>,
    text: &RuleText,
    conditions: &[Span],
    lines: &mut Vec<String>,
) -> bool {
    let mut first_failure = None;
    for condition in conditions {
        let name = text.name_of(condition).map(|name| format!("{}: ", name.unescaped())).unwrap_or_default();
        for Verdict { holds, words, reasons } in tracer.verdicts(condition) {
            lines.push(format!("  {}  {name}{words}", if holds { "holds" } else { "FAILS" }));
            lines.extend(reasons.iter().map(|reason| format!("           {reason}")));
            first_failure = first_failure.or((!holds).then(|| format!("{name}{words}")));
        }
    }
    lines.extend(first_failure.iter().map(|words| format!("No match. The first to fail: {words}")));
    first_failure.is_none()
}
