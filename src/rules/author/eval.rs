//! The value of one expression on a part.

use std::path::Path;

use super::part::{Part, picked_patches};
use super::trace::Tracer;
use super::words::letter;
use crate::graph::Aag;
use crate::rules::RuleSet;
use crate::rules::language::types::Type;
use crate::rules::text::diagnostic::RuleError;
use crate::rules::text::source::Span;
use crate::rules::text::wanted::{self, Want};
use crate::step::EntityId;

impl RuleSet {
    /// The value of an expression on a part, after all rules have run. The `faces` are `a`, `b` and so
    /// on. Without any, each solid of the part gives a line. The text is for people, and may change.
    ///
    /// ```
    /// let rules = recognize::RuleSet::load("aerospace")?;
    /// assert_eq!(rules.evaluate("examples/wing_rib.step", &[], "min(map(rib, r => r.thickness))")?, "2 mm\n");
    /// # Ok::<(), recognize::RuleError>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If the part cannot be read or lacks the faces, or the expression has a mistake.
    pub fn evaluate(
        &self,
        part: impl AsRef<Path>,
        faces: &[EntityId],
        expression: &str,
    ) -> Result<String, RuleError> {
        let part = Part::open(part.as_ref())?;
        let text = Span::whole("the expression".into(), expression.into());
        let letters: Vec<String> = (0..faces.len()).map(letter).collect();
        let wants = wanted::in_expression(&text, &letters.iter().map(String::as_str).collect::<Vec<_>>());
        let is_missing = |want: &Want| match want.is_function() {
            true => self.globals.functions.all(&want.name).is_empty(),
            false => self.globals.values.all(&want.name).is_empty(),
        };
        let widened = self.widened(wants.iter().filter(|want| is_missing(want)).cloned().collect());
        widened.as_ref().unwrap_or(self).value_of(&text, &part, faces).or_else(|error| {
            // It may be written for a released function whose name a new one has taken.
            let widened = self.widened(wants.into_iter().map(Want::superseded).collect());
            widened.and_then(|rules| rules.value_of(&text, &part, faces).ok()).ok_or(error)
        })
    }

    fn value_of(&self, text: &Span, part: &Part, faces: &[EntityId]) -> Result<String, RuleError> {
        let bodies = match faces {
            [] => &part.bodies[..],
            _ => std::slice::from_ref(&part.bodies[part.body_with(faces)?]),
        };
        if bodies.is_empty() {
            return Err(RuleError::in_file(&part.name, "the part has no solid"));
        }
        if faces.len() > Tracer::MOST_NAMES {
            return Err(RuleError::in_file(
                &part.name,
                format!("at most {} faces can be named", Tracer::MOST_NAMES),
            ));
        }
        let stopped = |message: String| RuleError::in_file(&part.name, message);
        let line = |graph: Aag<'_>| {
            let value = self.searching(&graph, true, |mut search| {
                search.run_all().map_err(stopped)?;
                let value = search.bounded(
                    || "the expression".into(),
                    |evaluator| {
                        let mut tracer = Tracer::new(evaluator, &self.globals);
                        for (place, face) in picked_patches(&graph, faces).enumerate() {
                            tracer.bind(&letter(place), face.into(), Type::FACE);
                        }
                        tracer.in_full(text)
                    },
                );
                value.map_err(stopped)?
            })?;
            Ok(if bodies.len() > 1 { format!("body {}: {value}\n", graph.body.id) } else { value + "\n" })
        };
        bodies.iter().map(Aag::new).map(line).collect()
    }
}
