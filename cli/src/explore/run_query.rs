//! The `run_query` tool, which checks and runs an operation that a model wrote.

use std::collections::HashMap;
use std::sync::Arc;

use apollo_compiler::executable::{self, Selection, SelectionSet};
use apollo_compiler::request::coerce_variable_values;
use apollo_compiler::validation::Valid;
use apollo_compiler::{ExecutableDocument, Name, Schema};
use mcp_codegen_compiler::{DocumentId, validate_text};
use mcp_codegen_runtime::{Context, Error, Executor, HttpExecutor, OperationType, Request};
use serde_json::{Map, Value};

use super::faults;
use super::record::Recorder;

const MAX_QUERY_BYTES: usize = 32 << 10;
/// The most fields that a query may select, with every spread written out.
const MAX_FIELDS: usize = 2_000;

pub(super) struct Runner {
    pub schema: Arc<Valid<Schema>>,
    pub executor: HttpExecutor,
    pub recorder: Option<Arc<Recorder>>,
    pub mutations: bool,
    pub max_depth: usize,
}

#[derive(Clone, Copy, Default)]
struct Extent {
    depth: usize,
    fields: usize,
    introspects: bool,
}

impl Runner {
    pub async fn run(&self, query: String, variables: Map<String, Value>, context: Context) -> Result<String, Error> {
        let (operation_type, operation_name, document) = self.check(&query, &variables)?;
        let request = Request::ad_hoc(operation_type, operation_name, DocumentId::of(&query).as_str(), query);
        let data = self.executor.execute(request.with_variables(variables).with_context(context)).await?.into_data()?;
        if let Some(recorder) = self.recorder.clone() {
            let schema = Arc::clone(&self.schema);
            // It waits for a lock that another server may hold. A failure to record never fails the call.
            _ = tokio::task::spawn_blocking(move || recorder.add(&schema, &document)).await;
        }
        Ok(data)
    }

    fn check(
        &self,
        query: &str,
        variables: &Map<String, Value>,
    ) -> Result<(OperationType, String, ExecutableDocument), Error> {
        if query.len() > MAX_QUERY_BYTES {
            return Err(faults::too_long(MAX_QUERY_BYTES));
        }
        let (document, found) = validate_text(&self.schema, "query", query);
        let document = document.ok_or_else(|| faults::invalid_query(&found))?;
        // With a second operation in the text, what runs would be the server's choice.
        let operation = document.operations.get(None).map_err(|_| faults::not_one_operation())?;
        let operation_type = match operation.operation_type {
            executable::OperationType::Query => OperationType::Query,
            executable::OperationType::Mutation if self.mutations => OperationType::Mutation,
            other => return Err(faults::kind_not_allowed(other)),
        };
        let extent = measure(&operation.selection_set, &document, &mut HashMap::new());
        if extent.introspects {
            return Err(faults::introspection());
        } else if extent.depth > self.max_depth {
            return Err(faults::too_deep(extent.depth, self.max_depth));
        } else if extent.fields > MAX_FIELDS {
            return Err(faults::too_many_fields(MAX_FIELDS));
        }
        let is_declared = |name: &str| operation.variables.iter().any(|variable| variable.name == name);
        if let Some(stray) = variables.keys().find(|name| !is_declared(name)) {
            return Err(faults::stray_variable(stray));
        }
        let given = serde_json::from_value(Value::Object(variables.clone())).unwrap_or_default();
        coerce_variable_values(&self.schema, operation, &given)
            .map_err(|error| faults::invalid_variables(error.message()))?;
        Ok((operation_type, operation.name.as_ref().map(Name::to_string).unwrap_or_default(), document))
    }
}

/// A text that is no single valid operation is refused later, so a guess does no harm.
pub(super) fn type_of(query: &str) -> OperationType {
    let query = if query.len() > MAX_QUERY_BYTES { "" } else { query };
    let document = mcp_codegen_compiler::parser().parse_ast(query, "query").unwrap_or_else(|failure| failure.partial);
    let mut operations = document.definitions.iter().filter_map(|definition| definition.as_operation_definition());
    if operations.any(|own| own.operation_type.is_mutation()) { OperationType::Mutation } else { OperationType::Query }
}

/// The document is valid, so its fragments have no cycle. Each is measured once.
fn measure<'a>(
    set: &'a SelectionSet,
    document: &'a ExecutableDocument,
    known: &mut HashMap<&'a Name, Extent>,
) -> Extent {
    let mut total = Extent::default();
    for selection in &set.selections {
        let extent = match selection {
            Selection::Field(field) => {
                let inner =
                    field.selection_set.as_ref().map(|inner| measure(inner, document, known)).unwrap_or_default();
                let introspects = inner.introspects || field.name == "__schema" || field.name == "__type";
                Extent { depth: inner.depth + 1, fields: inner.fields.saturating_add(1), introspects }
            }
            Selection::InlineFragment(inline) => measure(&inline.selection_set, document, known),
            Selection::FragmentSpread(spread) => known.get(&spread.fragment_name).copied().unwrap_or_else(|| {
                let fragment = spread.fragment_def(document);
                let extent = fragment.map(|own| measure(&own.selection_set, document, known)).unwrap_or_default();
                known.insert(&spread.fragment_name, extent);
                extent
            }),
        };
        total.depth = total.depth.max(extent.depth);
        total.fields = total.fields.saturating_add(extent.fields);
        total.introspects |= extent.introspects;
    }
    total
}
