//! The directives that client libraries read and remove, so that no server ever sees them.

use apollo_compiler::ast::{Definition, DirectiveDefinition, DirectiveLocation};
use mcp_codegen_definitions::text::is_in;

/// Those that no server is known to have. A file that declares one does so for an editor.
const ONLY_FOR_CLIENTS: &str = "client rest nonreactive unmask _optional _required _unmask _relayPagination \
    _simplePagination arguments argumentDefinitions appendEdge appendNode assignable dangerously_unaliased_fixme \
    deleteEdge deleteRecord no_inline preloadable prependEdge prependNode raw_response_type refetchable relay \
    relay_test_operation stream_connection throwOnFieldError updatable waterfall __clientField codesplit \
    exec_time_resolvers prefetchable_pagination mask_disable mask_enable parentID allLists when_not optimisticKey \
    blocking_disable manual_load componentField apollo_client_ios_localCacheMutation";
/// Those with names that a server might use too: of Apollo's clients, Relay, Houdini, and Hive's MCP plugin.
const OTHERS: &str = "connection export type nonnull optional catchByDefault ignoreErrors import \
    alias catch inline match module required \
    cache with loading paginate list prepend append when load blocking dedupe houdini mask \
    mcpDescription mcpHeader";

pub(crate) fn is_client_directive(name: &str) -> bool {
    is_in(ONLY_FOR_CLIENTS, name) || is_in(OTHERS, name)
}

/// The definition, if it declares a directive for operations and not only for schemas.
pub(super) fn for_operations(definition: &Definition) -> Option<&DirectiveDefinition> {
    use DirectiveLocation::*;
    let in_operations =
        [Query, Mutation, Field, FragmentDefinition, FragmentSpread, InlineFragment, VariableDefinition];
    let directive = definition.as_directive_definition()?;
    directive.locations.iter().any(|location| in_operations.contains(location)).then_some(&**directive)
}

pub fn is_only_for_clients(name: &str) -> bool {
    is_in(ONLY_FOR_CLIENTS, name)
}
