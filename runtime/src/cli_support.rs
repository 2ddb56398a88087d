//! For `mcp-codegen-cli`, which pins this crate's exact version. Not part of the API.

use std::sync::Arc;
use std::time::Duration;

use rmcp::model::JsonObject;

pub use crate::call::request::DEFAULT_TIMEOUT;
use crate::call::request::Document;
#[cfg(feature = "http-executor")]
pub use crate::executor::http::{client::parse_url, refusal::Refusal, refusal::refusal};
pub use crate::tools::format::{Field, InputType, InputTypes, Kind, ResultTypes, ToolEntry, ToolsFile};
use crate::{Context, Error, OperationType, Request, Response};

/// A document that was not approved at build time.
pub struct AdHoc {
    pub operation_type: OperationType,
    /// Empty for an anonymous operation.
    pub operation_name: String,
    pub id: String,
    pub text: String,
}

impl AdHoc {
    pub fn request(self, variables: JsonObject, context: Option<Context>, timeout: Duration) -> Request {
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
    if method == http::Method::GET { executor.get(request).await } else { executor.post(request).await }
}
