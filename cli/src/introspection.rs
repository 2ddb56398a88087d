//! Takes a connection to an endpoint, and gives its schema as SDL.

use std::time::Duration;

use anyhow::Result;
use mcp_codegen::__cli::{MAX_FILE_BYTES, read_introspection};
use mcp_codegen_runtime::__cli::AdHoc;
use mcp_codegen_runtime::{ErrorKind, Executor, HttpExecutor, OperationType};

use crate::output::{fault, one_line};

const TIMEOUT: Duration = Duration::from_secs(60);

/// What a server's introspection has, by the age of its library. Each has all that the earlier have.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Era {
    Classic,
    SpecifiedBy,
    DeprecatedInputs,
    OneOf,
}

fn query(era: Era) -> String {
    let since = |first: Era, text: &'static str| if era >= first { text } else { "" };
    let (all, deprecated) = (
        since(Era::DeprecatedInputs, "(includeDeprecated:true)"),
        since(Era::DeprecatedInputs, "isDeprecated deprecationReason"),
    );
    let (specified_by, repeatable, one_of) = (
        since(Era::SpecifiedBy, "specifiedByURL"),
        since(Era::SpecifiedBy, "isRepeatable"),
        since(Era::OneOf, "isOneOf"),
    );
    let wrappers =
        (0..7).fold("kind name".to_owned(), |inner, _| format!("kind name ofType{{{inner}}}"));
    format!(
        "query IntrospectionQuery{{__schema{{queryType{{name}} mutationType{{name}} subscriptionType{{name}} \
         directives{{name description locations {repeatable} args{all}{{...Input}}}} \
         types{{kind name description {specified_by} {one_of} interfaces{{name}} possibleTypes{{name}} inputFields{all}{{...Input}} \
         fields(includeDeprecated:true){{name description isDeprecated deprecationReason type{{...Ref}} args{all}{{...Input}}}} \
         enumValues(includeDeprecated:true){{name description isDeprecated deprecationReason}}}}}}}} \
         fragment Input on __InputValue{{name description defaultValue {deprecated} type{{...Ref}}}} \
         fragment Ref on __Type{{{wrappers}}}"
    )
}

pub async fn fetch_sdl(executor: HttpExecutor) -> Result<String> {
    let executor = executor
        .max_response_bytes(usize::try_from(MAX_FILE_BYTES).unwrap_or(usize::MAX))
        .retries(0);
    let (mut said, mut is_off) = (String::new(), false);
    for era in [Era::OneOf, Era::DeprecatedInputs, Era::SpecifiedBy, Era::Classic] {
        let document = AdHoc {
            operation_type: OperationType::Query,
            operation_name: "IntrospectionQuery".to_owned(),
            id: String::new(),
            text: query(era),
        };
        match executor.execute(document.request(serde_json::Map::new(), None, TIMEOUT)).await {
            Ok(response) => match (
                response.data().filter(|data| data.starts_with(r#"{"__schema":{"#)),
                response.errors(),
            ) {
                (Some(data), None) => {
                    return Ok(read_introspection("the endpoint's answer", data)?.to_string());
                }
                (_, errors) => {
                    said = errors.or(response.data()).unwrap_or_default().to_owned();
                    is_off = errors.is_none()
                        || said.contains("__schema")
                        || said.to_lowercase().contains("introspection");
                }
            },
            Err(error) if error.kind() == ErrorKind::NotRegistered => {
                (said, is_off) = ("it runs only persisted documents".to_owned(), true)
            }
            Err(error) if error.kind() == ErrorKind::Timeout => return Err(error.into()),
            Err(error) => (said, is_off) = (error.to_string(), false),
        }
    }
    let said: String = one_line(&said).chars().take(400).collect();
    Err(if is_off {
        fault(
            format!("introspection is turned off at this endpoint: {said}"),
            "get the schema as a file from the API's owner, and pass it with `--schema`",
        )
    } else {
        fault(
            format!("cannot get the endpoint's schema: {said}"),
            "check the URL, and pass any credentials with `--header 'Name: value'`",
        )
    })
}
