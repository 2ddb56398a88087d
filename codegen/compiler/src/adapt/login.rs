//! Puts the operation that signs in to the API into the manifest, and keeps it from being a tool.

use apollo_compiler::ast::{Definition, Directive};
use apollo_compiler::{Name, Node, name};

use super::faults;
use crate::config::Config;
use crate::load::{File, Loaded};
use crate::report::Report;
use crate::{TOOL_DIRECTIVE, canonical, is_mark};

/// Runs after the tables, so that no pattern can undo it.
pub(super) fn mark(loaded: &mut Loaded, config: &Config, report: &mut Report) {
    let Some(stated) = config.credentials.as_ref().and_then(|own| own.operation.as_deref()) else { return };
    let is_text = stated.contains('{');
    let start = if is_text { loaded.operations.len() } else { 0 };
    if is_text {
        let file = File::parse("`operation` of [credentials]".as_ref(), stated.to_owned());
        file.register(report);
        report.extend(file.errors.clone());
        loaded.operations.push(file);
    }
    let mut is_found = false;
    for definition in loaded.operations.iter_mut().skip(start).flat_map(|file| &mut file.document.definitions) {
        let Definition::OperationDefinition(operation) = definition else { continue };
        if is_text || operation.name.as_deref() == Some(stated) {
            let arguments = vec![(name!(exclude), true).into()];
            let mark = operation.same_location(Directive { name: Name::new_unchecked(TOOL_DIRECTIVE), arguments });
            let directives: &mut Vec<Node<Directive>> = &mut operation.make_mut().directives.0;
            directives.retain(|directive| !is_mark(&directive.name));
            directives.push(mark);
            is_found = true;
            if canonical::operation(operation).contains('"') {
                report.push(faults::text_in_login());
            }
        }
    }
    if !is_found {
        report.push(faults::no_login(stated));
    }
}
