//! Takes operations as an app or another tool has them, and makes them what the later stages expect.

mod client;
mod faults;
mod hive;
mod marks;
mod relay;
mod tables;
mod variables;

use apollo_compiler::Node;
use apollo_compiler::ast::{Argument, Directive, DirectiveList};

use crate::config::Config;
use crate::load::Loaded;
use crate::report::Report;

pub(crate) fn adapt(loaded: &mut Loaded, config: &Config, report: &mut Report) {
    hive::translate(loaded, report);
    let by_pattern = marks::mark(loaded, config, report);
    client::strip(loaded, config, &by_pattern, report);
}

/// Sets these arguments on the first directive of that name that `is_the_one`, or on a new one.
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
