//! Rewrites operations from apps, other tools and `[tools]` tables into the one dialect that later stages read.

mod client;
mod faults;
mod guards;
mod hive;
mod houdini;
mod inherited_tables;
mod local;
mod login;
mod own_tables;
mod picking;
mod relay;
mod tables;
mod variables;

use apollo_compiler::Node;
use apollo_compiler::ast::{Argument, Directive, DirectiveList};

use crate::config::Config;
use crate::load::Loaded;
use crate::report::{Diagnostic, Report};

/// Returns a warning for each inherited table that matched nothing in this API.
pub(crate) fn adapt(loaded: &mut Loaded, config: &Config, report: &mut Report) -> Vec<Diagnostic> {
    hive::translate(loaded, report);
    let by_pattern = own_tables::mark(loaded, config, report);
    let idle = inherited_tables::apply(loaded, config, report);
    login::mark(loaded, config, report);
    client::strip(loaded, config, &by_pattern, report);
    idle
}

/// Whether two directives of one name have the same `path`, or both have none.
fn is_same_path(one: &Directive, other: &Directive) -> bool {
    one.specified_argument_by_name("path") == other.specified_argument_by_name("path")
}

/// Sets the arguments of `new` on the first directive of its name that `is_the_one`, or else adds `new`.
fn merge(directives: &mut DirectiveList, new: Node<Directive>, is_the_one: impl Fn(&Directive) -> bool) {
    match directives.0.iter_mut().find(|old| old.name == new.name && is_the_one(old)) {
        Some(old) => {
            let is_kept = |old: &Node<Argument>| new.specified_argument_by_name(&old.name).is_none();
            old.make_mut().arguments.retain(is_kept);
            old.make_mut().arguments.extend(new.arguments.iter().cloned());
        }
        None => directives.0.push(new),
    }
}
