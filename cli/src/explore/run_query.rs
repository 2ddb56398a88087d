//! The `run_query` tool: takes a model's own operation, checks it, and runs it.

use std::collections::HashMap;
use std::sync::Arc;

use apollo_compiler::executable::{self, Selection, SelectionSet};
use apollo_compiler::request::coerce_variable_values;
use apollo_compiler::validation::Valid;
use apollo_compiler::{ExecutableDocument, Name, Schema};
use mcp_codegen_compiler::{DocumentId, validate_text};
use mcp_codegen_runtime::{Context, Error, ErrorKind, Executor, HttpExecutor, OperationType, Request};
use serde_json::{Map, Value};

const MAX_QUERY_BYTES: usize = 32 << 10;
/// With every spread written out.
const MAX_FIELDS: usize = 2_000;
const LISTED_FAULTS: usize = 10;

pub(super) struct Runner {
    pub schema: Arc<Valid<Schema>>,
    pub executor: HttpExecutor,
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
        let (operation_type, operation_name) = self.check(&query, &variables)?;
        let request = Request::ad_hoc(operation_type, operation_name, DocumentId::of(&query).as_str(), query);
        self.executor.execute(request.with_variables(variables).with_context(context)).await?.into_data()
    }

    fn check(&self, query: &str, variables: &Map<String, Value>) -> Result<(OperationType, String), Error> {
        if query.len() > MAX_QUERY_BYTES {
            return Err(refused(format!("The query is longer than {MAX_QUERY_BYTES} bytes; nothing was sent.")));
        }
        let (document, faults) = validate_text(&self.schema, "query", query);
        let Some(document) = document else {
            let lines = faults.iter().take(LISTED_FAULTS).map(|fault| {
                let place =
                    fault.place.as_ref().map(|place| format!("{}:{}: ", place.line, place.column)).unwrap_or_default();
                format!("\n- {place}{} ({})", fault.message, fault.help)
            });
            return Err(refused(format!("The query is not valid; nothing was sent.{}", lines.collect::<String>())));
        };
        // With a second operation in the text, what runs would be the server's choice.
        let operation =
            document.operations.get(None).map_err(|_| refused("Send exactly one operation; nothing was sent."))?;
        let operation_type = match operation.operation_type {
            executable::OperationType::Query => OperationType::Query,
            executable::OperationType::Mutation if self.mutations => OperationType::Mutation,
            other => {
                return Err(Error::new(
                    ErrorKind::Denied,
                    format!("This server does not let run_query run a {other}; nothing was sent."),
                ));
            }
        };
        let extent = measure(&operation.selection_set, &document, &mut HashMap::new());
        if extent.introspects {
            return Err(refused("Introspection is not run here. Use search_schema, or read the schema resource."));
        } else if extent.depth > self.max_depth {
            return Err(refused(format!(
                "The query has a depth of {}, and the limit is {}; nothing was sent.",
                extent.depth, self.max_depth
            )));
        } else if extent.fields > MAX_FIELDS {
            return Err(refused(format!("The query selects more than {MAX_FIELDS} fields; nothing was sent.")));
        }
        if let Some(stray) =
            variables.keys().find(|name| !operation.variables.iter().any(|variable| variable.name == ***name))
        {
            return Err(refused(format!("The operation declares no variable {stray:?}; nothing was sent.")));
        }
        let given = serde_json::from_value(Value::Object(variables.clone())).unwrap_or_default();
        coerce_variable_values(&self.schema, operation, &given)
            .map_err(|error| refused(format!("The variables are not valid; nothing was sent: {}", error.message())))?;
        Ok((operation_type, operation.name.as_ref().map(Name::to_string).unwrap_or_default()))
    }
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
                let extent = spread
                    .fragment_def(document)
                    .map(|fragment| measure(&fragment.selection_set, document, known))
                    .unwrap_or_default();
                known.insert(&spread.fragment_name, extent);
                extent
            }),
        };
        total = Extent {
            depth: total.depth.max(extent.depth),
            fields: total.fields.saturating_add(extent.fields),
            introspects: total.introspects || extent.introspects,
        };
    }
    total
}

fn refused(message: impl Into<String>) -> Error {
    Error::new(ErrorKind::InvalidArguments, message)
}
