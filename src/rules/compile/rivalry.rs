//! How a rule's matches stand against others: its `claims`, `competes`, `stake`, `prefer` and `advice`.

use egg::Id;

use super::advice::{a, mismatch};
use super::check::Checker;
use super::rule::Rule;
use crate::rules::language::types::Type;
use crate::rules::language::vocabulary::Parameter;
use crate::rules::text::diagnostic::{Problems, RuleError};
use crate::rules::text::file::RuleText;
use crate::rules::text::source::Span;

pub(crate) struct Rivalry {
    pub pool: Option<String>,
    pub contest: Option<String>,
    /// The faces that count in the contest, if not all of the feature's.
    pub stake: Option<Id>,
    pub evidence: Vec<Evidence>,
    /// A kind or role of a model, with the faces that a match holds to have it.
    pub advice: Vec<(String, Id)>,
}

/// One entry of `prefer`.
pub(crate) struct Evidence {
    /// None where `prefer` is one number.
    pub name: Option<Span>,
    pub value: Id,
    pub of: Type,
    /// Its place in the order in which the rules of its round are compared.
    pub column: usize,
}

impl Evidence {
    fn key(&self) -> Option<String> {
        self.name.as_ref().map(|name| name.text().into())
    }
}

impl Rivalry {
    pub(super) fn check(text: &RuleText, checker: &mut Checker<'_>, problems: &mut Problems) -> Self {
        if let (Some(contest), Some(_)) = (&text.competes, &text.claims) {
            let error = contest.error("a rule cannot have both `competes` and `claims`");
            problems.add(error.advise("keep `claims` if its features may share no face, or else `competes`"));
        }
        for (name, span) in
            [("stake", text.stake.as_ref()), ("advice", text.advice.first().map(|(key, _)| key))]
        {
            if let (Some(span), None, true) = (span, &text.competes, text.is_whole) {
                let error = span.error(format!("`{name}` counts only in a contest"));
                problems.add(error.advise(r#"name one, as in `competes: "cuts"`"#));
            }
        }
        let claim =
            |(label, faces): &(Span, Span)| Ok((label.text().into(), checker.text_as(faces, Type::FACES)?));
        let advice = problems.sift(text.advice.iter().map(claim));
        let stake = text.stake.as_ref().and_then(|stake| problems.note(checker.text_as(stake, Type::FACES)));
        let plain = text.prefer.iter().map(|value| (None, value));
        let named = text.evidence.iter().map(|(name, value)| (Some(name), value));
        let evidence = plain.chain(named).map(|(name, span)| {
            let (value, of) = checker.text(span)?;
            match name {
                _ if Parameter::Number.takes(of) => {}
                Some(_) if of == Type::TRUTH => {}
                Some(_) => return Err(mismatch(span, "number or truth", of)),
                None => return Err(mismatch(span, "number", of)),
            }
            Ok(Evidence { name: name.cloned(), value, of, column: 0 })
        });
        Self {
            pool: text.claims.as_ref().map(|pool| pool.text().into()),
            contest: text.competes.as_ref().map(|contest| contest.text().into()),
            stake,
            evidence: problems.sift(evidence),
            advice,
        }
    }

    pub(super) fn roots(&mut self) -> impl Iterator<Item = &mut Id> {
        let advice = self.advice.iter_mut().map(|(_, faces)| faces);
        self.evidence.iter_mut().map(|evidence| &mut evidence.value).chain(&mut self.stake).chain(advice)
    }

    /// Whether both name one pool, or one contest.
    pub fn meets(&self, other: &Self) -> bool {
        self.pool.is_some() && self.pool == other.pool
            || self.contest.is_some() && self.contest == other.contest
    }

    /// Whether at most one number decides, and for no contest.
    pub fn is_plain(&self) -> bool {
        self.contest.is_none() && self.evidence.iter().all(|evidence| evidence.name.is_none())
    }
}

/// One name of evidence among the rules of a round.
struct Column {
    key: Option<String>,
    of: Type,
}

/// Gives the evidence of a round's rules its columns, so that like names are compared.
pub(super) fn align(round: &mut [Rule], problems: &mut Problems) {
    let mut columns = Vec::new();
    for rule in round.iter() {
        problems.note(add_columns(&rule.rivalry.evidence, &mut columns));
    }
    for evidence in round.iter_mut().flat_map(|rule| &mut rule.rivalry.evidence) {
        let key = evidence.key();
        evidence.column = columns.iter().position(|column| column.key == key).unwrap_or(0);
    }
}

/// A new name goes as late as the order of its own table allows.
fn add_columns(table: &[Evidence], columns: &mut Vec<Column>) -> Result<(), RuleError> {
    let mut next = columns.len();
    for evidence in table.iter().rev() {
        let key = evidence.key();
        let Some(place) = columns.iter().position(|column| column.key == key) else {
            columns.insert(next, Column { key, of: evidence.of });
            continue;
        };
        let Some(name) = &evidence.name else { continue };
        if place >= next {
            let error = name.error(format!("an earlier rule of this round weighs `{}` later", name.text()));
            return Err(error.advise("give the evidence in one order in all of them"));
        }
        if columns[place].of != evidence.of {
            let known = a(&columns[place].of.to_string());
            let error = name.error(format!("`{}` is {known} in an earlier rule of this round", name.text()));
            return Err(error.advise("evidence of one name must have one type"));
        }
        next = place;
    }
    Ok(())
}
