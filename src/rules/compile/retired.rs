//! Warns where the user changes something that only `released/` still has, so that no pack changes.

use super::globals::Globals;
use crate::rules::text::diagnostic::{Diagnostic, Problems, RuleError};
use crate::rules::text::library::Library;
use crate::rules::text::syntax;

const ADVICE: &str =
    "it is kept for the rules of earlier releases, so the change reaches only rules that name it";

pub(super) fn warnings(
    library: &Library,
    settings: &[(String, String)],
    globals: &Globals,
) -> Vec<Diagnostic> {
    let files = &globals.files;
    let is_retired = |name: &str| {
        let all = globals.values.all(name);
        !all.is_empty() && all.iter().all(|definition| files.is_released(definition.file))
    };
    let is_hidden = |name: &str| {
        let mut rules = library.files.iter().flat_map(|loaded| &loaded.file.rules);
        rules.all(|rule| rule.hidden || rule.kind.text() != name)
    };
    let message = |noun: &str, name: &str| format!("no pack uses the {noun} `{name}` any more");
    let mut found = Vec::new();
    for file in library.files.iter().filter(|loaded| !loaded.origin.is_pack()).map(|loaded| &loaded.file) {
        for (name, _) in file.redefinitions.iter().filter_map(|(heading, _)| syntax::signature(heading).ok())
        {
            if globals.functions.definition(&name, files).is_some_and(|old| files.is_released(old.file)) {
                found.push(name.error(message("function", name.text())));
            }
        }
        for (name, _) in
            file.settings.iter().chain(&file.constants).filter(|(name, _)| is_retired(name.text()))
        {
            found.push(name.error(message("constant", name.text())));
        }
        for kind in file.extensions.iter().chain(&file.replacements).map(|rule| &rule.kind) {
            if is_retired(kind.text()) && is_hidden(kind.text()) {
                found.push(kind.error(message("kind", kind.text())));
            }
        }
    }
    for (name, _) in settings.iter().filter(|(name, _)| is_retired(name)) {
        found.push(RuleError::in_file(&format!("--set {name}"), message("constant", name)));
    }
    let mut problems = Problems::default();
    found.into_iter().for_each(|warning| problems.warn(warning.advise(ADVICE)));
    problems.sorted()
}
