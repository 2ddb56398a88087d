//! For `mcp-codegen-cli`, which pins this crate's exact version. Not part of the API.

use std::sync::Arc;
use std::time::Duration;

use rmcp::model::{JsonObject, Resource, Tool};

pub use crate::call::request::DEFAULT_TIMEOUT;
use crate::call::request::Document;
#[cfg(feature = "http-executor")]
pub use crate::executor::http::{client::parse_url, refusal::Refusal, refusal::refusal};
pub use crate::tools::format::{Field, InputType, InputTypes, Kind, ToolEntry, ToolsFile};
use crate::{Context, Error, Handler, OperationType, Request, Response, Server};

/// A document that was not approved at build time.
pub struct AdHoc {
    pub operation_type: OperationType,
    /// Empty for an anonymous operation.
    pub operation_name: String,
    pub id: String,
    pub text: String,
}

impl AdHoc {
    pub fn request(
        self,
        variables: JsonObject,
        context: Option<Context>,
        timeout: Duration,
    ) -> Request {
        let document = Document {
            operation_type: self.operation_type,
            operation_name: self.operation_name.into(),
            id: self.id.into(),
            text: self.text.into(),
        };
        Request::new(Arc::new(document), variables, context.unwrap_or_else(Context::local), timeout)
    }
}

pub fn into_data(response: Response) -> Result<String, Error> {
    response.into_data()
}

/// Sends a request once, without retries and without judging a refusal.
#[cfg(feature = "http-executor")]
pub async fn probe(
    executor: &crate::HttpExecutor,
    method: &http::Method,
    request: &Request,
) -> Result<Response, Error> {
    if method == http::Method::GET {
        executor.get(request).await
    } else {
        executor.post(request).await
    }
}

/// Adds a tool that is no persisted operation. It shares the server's limits and audit log.
pub fn add_tool<F>(
    server: &mut Server,
    tool: Tool,
    call: impl Fn(JsonObject, Context) -> F + Send + Sync + 'static,
) where
    F: Future<Output = Result<String, Error>> + Send + 'static,
{
    let extra: crate::server::Extra =
        Arc::new(move |arguments, context| Box::pin(call(arguments, context)));
    server.offer.extras.push((tool, extra));
}

pub fn add_resource(server: &mut Server, resource: Resource, text: String) {
    server.offer.resources.push((resource, text));
}

/// Makes the server tell clients that its tools can change.
pub fn set_reloadable(server: &mut Server) {
    server.settings.reloadable = true;
}

pub fn reload(handler: &Handler, server: Server) -> Result<(), Error> {
    handler.reload(server)
}
