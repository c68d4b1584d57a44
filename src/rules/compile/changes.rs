//! Compiles a file's rules, with what other files do to them: `replace`, `extend` and `disable`.

use super::Compiler;
use super::globals::Named;
use super::rule::{self, Earlier, Rule};
use crate::rules::language::types::KindId;
use crate::rules::text::diagnostic::RuleError;
use crate::rules::text::file::RuleText;
use crate::rules::text::library::{FileId, Library, Loaded};
use crate::rules::text::names::{Definition, Visibility};
use crate::rules::text::source::Span;

impl Compiler {
    pub(super) fn add_rules(&mut self, library: &Library, (id, loaded): (FileId, &Loaded)) {
        // An imported kind is disabled first, so that the file's own rules of that name make a new one.
        let (imported, own): (Vec<&Span>, Vec<&Span>) =
            loaded.file.disabled.iter().partition(|name| self.globals.kind(name).is_some());
        self.disable(&imported);
        // So too it is extended first, so that the file's own rules see the new measures.
        let (extensions, own_extensions): (Vec<&RuleText>, Vec<&RuleText>) =
            loaded.file.extensions.iter().partition(|text| self.globals.kind(&text.kind).is_some());
        self.extend(&extensions, loaded);
        for text in &loaded.file.rules {
            let is_of_kind = |other: &&RuleText| other.kind.text() == text.kind.text();
            let importers = library.iter().filter(|other| other.1.imports.contains(&id));
            match importers
                .filter(|other| other.1.file.replacements.iter().any(|new| is_of_kind(&new)))
                .last()
            {
                None => self.add_rule(text, loaded, id),
                // The new rules stand where the first of the old ones did.
                Some((file, replacer)) if self.replaced.insert((file, text.kind.text().into())) => {
                    for new in replacer.file.replacements.iter().filter(is_of_kind) {
                        self.add_rule(new, replacer, id);
                    }
                }
                Some(_) => {}
            }
        }
        for text in &loaded.file.replacements {
            let imported = loaded.imports.iter().map(|file| &library.files[file.index()]);
            if !library.has_gaps && imported.clone().all(|other| !other.file.makes_kind(text.kind.text())) {
                let rules =
                    imported.filter(|other| !other.origin.is_released()).flat_map(|other| &other.file.rules);
                self.problems.add(text.kind.unknown("imported kind", rules.map(|rule| rule.kind.text())));
            }
        }
        self.extend(&own_extensions, loaded);
        self.disable(&own);
    }

    fn extend(&mut self, texts: &[&RuleText], loaded: &Loaded) {
        for text in texts {
            let extension = self.extension(text, loaded);
            self.extensions.extend(self.problems.note(extension));
        }
    }

    fn disable(&mut self, names: &[&Span]) {
        let kinds: Vec<_> = names.iter().map(|name| self.kind_named(name)).collect();
        self.disabled.extend(self.problems.sift(kinds));
    }

    fn compile_rule(
        &mut self,
        text: &RuleText,
        loaded: &Loaded,
        kind: Option<KindId>,
    ) -> Result<Rule, RuleError> {
        let earlier =
            Earlier { rules: &self.rules, extensions: &self.extensions, functions: &self.functions };
        rule::compile(text, loaded, kind, &mut self.globals, earlier)
    }

    /// The rule's text is in `loaded`, and its kind belongs to the file `home`.
    fn add_rule(&mut self, text: &RuleText, loaded: &Loaded, home: FileId) {
        text.expressions().for_each(|expression| self.check_functions_in(expression, 0));
        let (name, globals) = (text.kind.text(), &self.globals);
        let shared =
            globals.values.all(name).iter().rfind(|other| globals.files.share(name, home, other.file));
        let known = match shared.map(|other| other.value) {
            Some(Named::Constant(_)) => {
                self.problems.add(
                    text.kind.error(format!("`{name}` is also a constant")).advise("rename one of them"),
                );
                None
            }
            Some(Named::Kind(kind)) => Some(kind).filter(|kind| !self.disabled.contains(kind)),
            None => None,
        };
        let rule = self.compile_rule(text, loaded, known);
        match self.problems.note(rule) {
            Some(rule) => {
                let value = Named::Kind(rule.kind);
                self.globals
                    .values
                    .add(name, Definition { file: home, visibility: Visibility::AllFiles, value });
                self.rules.push(rule);
            }
            None => self.globals.broken.extend([name.into()]),
        }
    }

    /// An extension is a rule whose one variable, `it`, is a match of the rules that it extends.
    fn extension(&mut self, text: &RuleText, loaded: &Loaded) -> Result<Rule, RuleError> {
        let kind = self.kind_named(&text.kind)?;
        text.expressions().for_each(|expression| self.check_functions_in(expression, 0));
        let mut extension = self.compile_rule(text, loaded, Some(kind))?;
        extension.reads.retain(|&other| other != kind);
        let first = self.rules.iter().position(|rule| rule.kind == kind).unwrap_or(0);
        let is_late = |other: &&KindId| self.rules[..first].iter().all(|rule| rule.kind != **other);
        if let Some(&late) = extension.reads.iter().find(is_late) {
            let [late, own] = [late, kind].map(|kind| &self.globals.kinds.get(kind).name);
            let error = text.kind.error(format!("this reads `{late}`, which is found only after `{own}`"));
            return Err(error.advise(format!("write a rule of your own that finds `{own}`, or a flag")));
        }
        for rule in self.rules.iter_mut().filter(|rule| rule.kind == kind) {
            rule.reads.extend(&extension.reads);
        }
        Ok(extension)
    }
}
