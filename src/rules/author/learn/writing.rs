//! The text of a learned rule.

use std::path::{Component, Path};

use super::facts::{Fact, Trust};
use super::measures::Measure;
use super::scene::{Scene, Spot};
use super::shape::Shape;
use crate::rules::author::words::quantity;
use crate::rules::language::types::Type;

/// The built-in pack whose functions a learned rule uses.
pub(super) const PACK: &str = "eased";

pub(super) struct Draft<'a> {
    pub kind: &'a str,
    pub scenes: &'a [Scene<'a>],
    pub shape: &'a Shape,
    pub conditions: &'a [Fact],
    pub measures: &'a [Measure],
}

fn joined(items: impl IntoIterator<Item = String>) -> String {
    items.into_iter().collect::<Vec<_>>().join(", ")
}

/// The way from a folder to a file, with `/` between the names.
fn relative(file: &Path, folder: &Path) -> String {
    let real = |path: &Path| {
        Path::new(".").join(path).canonicalize().or_else(|_| std::path::absolute(path)).unwrap_or(path.into())
    };
    let (file, folder) = (real(file), real(folder));
    let shared = file.components().zip(folder.components()).take_while(|(a, b)| a == b).count();
    let up = folder.components().skip(shared).map(|_| Component::ParentDir);
    let names = up.chain(file.components().skip(shared)).map(|name| name.as_os_str().to_string_lossy());
    if shared == 0 { file.display().to_string() } else { names.collect::<Vec<_>>().join("/") }
}

impl Draft<'_> {
    /// `spots` are the instances, what must not match, and what else does.
    pub fn text(&self, parts: &[&Path], folder: &Path, spots: [&[Spot]; 3]) -> String {
        let (shape, mut lines) = (self.shape, Vec::new());
        let variables = shape.names().into_iter().zip(&shape.variables);
        lines.push(format!("kind: \"{}\",", self.kind));
        lines.push(format!(
            "find: {{{}}},",
            joined(variables.map(|(name, variable)| format!("\"{name}\": \"{}\"", variable.surface.name())))
        ));
        lines.extend(shape.definition().map(|body| format!("let: {{\"body\": \"{body}\"}},")));
        lines.push("where: [".into());
        lines.extend(shape.ties.first().map(|_| "    // How the faces hang together.".into()));
        lines.extend(
            shape
                .ties
                .chunks(3)
                .map(|ties| format!("    {},", joined(ties.iter().map(|tie| format!("\"{tie}\""))))),
        );
        for fact in self.conditions {
            let doubt = if fact.trust == Trust::Incidental { " This may be chance." } else { "" };
            lines.push(format!("    \"{}\", // {}{doubt}", fact.text, fact.comment));
        }
        lines.push("],".into());
        lines.push(format!(r#"roles: {{"body": "{}"}},"#, shape.whole()));
        lines.push("measure: {".into());
        lines.extend(
            self.measures.iter().map(|measure| format!("    \"{}\": \"{}\",", measure.name, measure.text)),
        );
        lines.extend([format!("    \"position\": \"centroid({})\",", shape.main_faces()), "},".into()]);
        let phrase = |Measure { name, of, .. }: &Measure| {
            format!("\"{name} {{{name}}}{}\"", if *of == Type::ANGLE { "°" } else { "" })
        };
        lines.push(format!("summary: [{}],", joined(self.measures.iter().map(phrase))));
        lines.push("examples: [".into());
        lines.extend(
            parts
                .iter()
                .enumerate()
                .flat_map(|(place, part)| self.example(place, &relative(part, folder), spots)),
        );
        lines.push("],".into());
        let rule: String = lines.iter().map(|line| format!("        {line}\n")).collect();
        // The pack's own features of this kind would win over the rule's.
        let is_taken = self.scenes[0].globals.kinds.find(self.kind).is_some();
        let disabled = if is_taken { format!("    disable: [\"{}\"],\n", self.kind) } else { String::new() };
        format!(
            "// Learned from the examples at its end. Check the conditions, and give the measures their proper names.\n\
             (\n    version: 1,\n    import: [\"{PACK}\"],\n{disabled}    rules: [(\n{rule}    )],\n)\n"
        )
    }

    fn example(&self, part: usize, path: &str, [instances, others, alike]: [&[Spot]; 3]) -> Vec<String> {
        let is_here = |spot: &&Spot| self.scenes[spot.scene].part == Some(part);
        let faces = |spots: &[Spot]| {
            joined(spots.iter().filter(is_here).map(|spot| {
                let ids = self.scenes[spot.scene].graph().entity_ids(spot.faces.iter().copied());
                format!("[{}]", joined(ids.iter().map(|id| id.number().to_string())))
            }))
        };
        let mut fields = vec![format!("part: {}", ron::to_string(path).unwrap_or_default())];
        let is_all = !alike.iter().any(|spot| is_here(&spot));
        fields.extend(is_all.then(|| format!("count: {}", instances.iter().filter(is_here).count())));
        for (name, spots) in [("faces", instances), ("not", others)] {
            fields.extend(
                Some(faces(spots)).filter(|list| !list.is_empty()).map(|list| format!("{name}: [{list}]")),
            );
        }
        if !is_all || faces(instances).is_empty() || self.measures.is_empty() {
            return vec![format!("    ({}),", joined(fields))];
        }
        let size = |measure: &Measure| {
            let own = instances.iter().zip(&measure.values).filter(|entry| is_here(&entry.0));
            let values: Vec<String> = own.map(|entry| quantity(*entry.1, measure.of)).collect();
            let text = if let [one] = &values[..] { one.clone() } else { format!("[{}]", joined(values)) };
            format!("\"{}\": \"{text}\"", measure.name)
        };
        vec![
            format!("    ({},", joined(fields)),
            format!("        sizes: {{{}}}),", joined(self.measures.iter().map(size))),
        ]
    }
}
