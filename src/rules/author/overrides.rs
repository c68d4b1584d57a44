//! Warns where a file seems meant to change a pack, and does not.

use crate::rules::compile::globals::{Globals, Named};
use crate::rules::text::diagnostic::Problems;
use crate::rules::text::file::RuleText;
use crate::rules::text::library::{FileId, Library};
use crate::rules::text::source::Span;
use crate::rules::text::syntax;

pub(super) fn find(library: &Library, globals: &Globals, problems: &mut Problems) {
    let files = &globals.files;
    let own_files = || library.iter().filter(|file| !file.1.origin.is_pack());
    let is_used =
        |name: &str| own_files().flat_map(|own| own.1.file.expressions()).any(|text| mentions(text, name));
    for (id, loaded) in own_files().filter(|(_, loaded)| loaded.requested && loaded.origin.path().is_none()) {
        let is_imported_pack = |other: FileId| files.is_pack(other) && files.imports(id, other);
        for rule in &loaded.file.rules {
            let name = rule.kind.text();
            let Some(own) = globals.kind(&rule.kind) else { continue };
            let is_same = |named: Named| matches!(named, Named::Kind(kind) if kind == own);
            let joined = globals
                .values
                .all(name)
                .iter()
                .find(|other| is_imported_pack(other.file) && is_same(other.value));
            if let Some(other) = joined.filter(|_| !looks_at_own_kind(rule)) {
                let message = format!(
                    "this adds to the `{name}` of {}, which wins where both match",
                    files.name(other.file)
                );
                let advice = format!(
                    "to change that rule, put this one under `extend` or `replace`; to add to it, leave out its faces with `not in {name}`"
                );
                problems.warn(rule.kind.error(message).advise(advice));
            }
        }
        // One that the file uses is simply its own, though a pack has the name too.
        let headings =
            loaded.file.functions.iter().filter_map(|function| syntax::signature(&function.0).ok());
        for (name, _) in headings.filter(|heading| !is_used(heading.0.text())) {
            if globals.functions.all(name.text()).iter().any(|other| is_imported_pack(other.file)) {
                let warning = name
                    .error(format!("the packs do not see this `{}`, and nothing else calls it", name.text()));
                problems.warn(warning.advise("to change the pack's function, put this under `redefine`"));
            }
        }
        for (name, _) in loaded.file.constants.iter().filter(|constant| !is_used(constant.0.text())) {
            let mut others = globals.values.all(name.text()).iter();
            if others.any(|other| is_imported_pack(other.file) && !files.share(name.text(), id, other.file)) {
                let warning = name
                    .error(format!("the packs do not see this `{}`, and nothing else uses it", name.text()));
                problems.warn(warning.advise("to change the pack's constant, put this under `set`"));
            }
        }
    }
}

fn mentions(text: &Span, name: &str) -> bool {
    text.words().any(|word| word == name)
}

/// A rule that minds the features which its kind already has is meant to add to them.
fn looks_at_own_kind(rule: &RuleText) -> bool {
    rule.expressions().any(|text| mentions(text, rule.kind.text()))
}
