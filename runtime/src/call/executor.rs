//! The trait of whatever runs GraphQL requests, with the typed call that it gives Rust code.

use std::sync::Arc;

use serde_json::Value;

use super::request::DEFAULT_TIMEOUT;
use crate::typed::fault::Fault;
use crate::typed::reader::decode;
use crate::typed::to_json::encode;
use crate::typed::wire::Wire;
use crate::{Context, Error, ErrorKind, Operation, Request, Response};

/// Runs GraphQL requests.
///
/// Any `|request: Request| async move { ... }` is one:
///
/// ```
/// use mcp_codegen_runtime::{Executor, Request, Response};
///
/// fn executor() -> impl Executor {
///     |request: Request| async move {
///         eprintln!("running {}", request.operation_name());
///         Response::from_json(r#"{"data":{"ping":true}}"#)
///     }
/// }
/// ```
pub trait Executor: Send + Sync + 'static {
    /// Runs one request. GraphQL errors belong in the response; an `Err` is for getting none.
    ///
    /// The future is dropped if the call is cancelled or times out.
    fn execute(&self, request: Request) -> impl Future<Output = Result<Response, Error>> + Send;

    /// The only headers of the MCP client's that it reads, if those are known.
    #[doc(hidden)]
    fn __client_headers(&self) -> Option<&[http::HeaderName]> {
        None
    }

    /// Whether it can run nothing for a caller who has not signed in.
    #[doc(hidden)]
    fn __needs_a_caller(&self) -> bool {
        false
    }

    /// Runs a generated operation with its Rust types.
    ///
    /// Any GraphQL error is an [`Error`] whose [`Error::response`] holds the partial data.
    fn run<O: Operation>(&self, variables: O::Variables) -> impl Future<Output = Result<O::Data, Error>> + Send {
        // Encoded before the future begins, so that rustc need not prove deeply nested inputs `Send`.
        let variables = encode(&variables);
        async move {
            let name = O::DEFINITION.operation_name();
            let invalid = |fault: Fault| invalid_variables(name, fault);
            let variables =
                if let Value::Object(map) = variables.map_err(invalid)? { map } else { serde_json::Map::new() };
            let request = Request::new(Arc::new((&O::DEFINITION).into()), variables, Context::local(), DEFAULT_TIMEOUT);
            let data = self.execute(request).await?.into_data()?;
            decode(&data, O::Data::read).map_err(|fault| result_does_not_fit(name, fault))
        }
    }
}

impl<F, Fut> Executor for F
where
    F: Fn(Request) -> Fut + Send + Sync + 'static,
    Fut: Future<Output = Result<Response, Error>> + Send,
{
    fn execute(&self, request: Request) -> impl Future<Output = Result<Response, Error>> + Send {
        self(request)
    }
}

fn invalid_variables(name: &str, fault: Fault) -> Error {
    Error::new(ErrorKind::InvalidArguments, format!("The variables of {name} are not valid: {fault}."))
}

fn result_does_not_fit(name: &str, fault: Fault) -> Error {
    Error::upstream(format!("The result of {name} does not fit the schema that it was built for: {fault}."))
}
