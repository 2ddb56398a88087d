//! What the HTTP executor says when a setting is wrong or a request fails.

use mcp_codegen_internal::refusal::Refusal;

use crate::{Error, ErrorKind, Request, Response};

pub(super) fn not_registered(request: &Request, id_prefix: &str, refusal: Refusal, response: Response) -> Error {
    let fix = match refusal {
        Refusal::UnknownId => {
            "register this release's persisted-documents.json with the gateway, and check the id prefix"
        }
        Refusal::IdsUnsupported => "turn persisted documents on at the gateway, or use the send mode `query`",
        Refusal::TextRefused => {
            "register persisted-documents.json with the gateway, and use the send mode that it takes \
             (`document-id` or `extension`)"
        }
    };
    let (name, id, said) = (request.operation_name(), request.document_id(), response.errors().unwrap_or_default());
    let message = format!(
        "The operation {name} is not registered with the gateway (id {id_prefix}{id}), so it did not run. \
         Retrying will not help: an operator must {fix}. The gateway said: {said}"
    );
    Error::new(ErrorKind::NotRegistered, message).with_response(response)
}
