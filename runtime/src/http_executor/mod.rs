//! An executor for a GraphQL API over HTTP.

pub(crate) mod client;
pub(crate) mod exchange;
mod faults;
mod incremental;
mod multipart;
mod negotiate;
pub(crate) mod throttle;

use std::sync::{Arc, OnceLock};
use std::time::Duration;

use http::header::{ACCEPT, CONTENT_TYPE};
use http::{HeaderMap, HeaderName, HeaderValue};
use mcp_codegen_definitions::refusal::Refusal;
use reqwest::redirect::Policy;
use reqwest::{Certificate, Client, Identity, RequestBuilder, Url};
use serde_json::{Map, Value, json};
use tokio::time::Instant;

use crate::call::middleware::Pending;
use crate::call::request::timed_out;
use crate::resend::Evidence;
use crate::{Error, Executor, OperationType, Request, Response};
use exchange::Sending;

const DEFAULT_MAX_RESPONSE_BYTES: usize = 10 << 20;
const DEFAULT_RETRIES: u32 = 2;
const ACCEPTED: &str = "application/graphql-response+json, application/json;q=0.9";
/// For a document with `@defer` or `@stream`. Apollo's servers want the format named, and others ignore that.
const ACCEPTED_IN_PARTS: &str = "application/graphql-response+json, application/json;q=0.9, \
    multipart/mixed;incrementalSpec=v0.2, multipart/mixed;deferSpec=20220824, multipart/mixed";

/// Headers that describe one connection or one body, and so cannot be passed on or set.
const FRAMING: [&str; 8] =
    ["connection", "content-encoding", "content-length", "keep-alive", "te", "trailer", "transfer-encoding", "upgrade"];

/// How a request names its document.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum SendMode {
    /// The text, as `query`. Any server takes it.
    #[default]
    Query,
    /// Only the id, as `documentId`.
    DocumentId,
    /// Only the id, as `extensions.persistedQuery.sha256Hash`.
    Extension,
    /// As `Extension`, and on a miss once more with the text. This is a cache, not an allowlist.
    Apq,
}

/// Sends requests to a GraphQL endpoint. Clones share their connections.
///
/// It honours `HTTPS_PROXY`, `HTTP_PROXY`, `ALL_PROXY` and `NO_PROXY`.
///
/// ```
/// use mcp_codegen_runtime::{HttpExecutor, SendMode};
///
/// let executor = HttpExecutor::new("http://127.0.0.1:4000/graphql")?
///     .send(SendMode::DocumentId)
///     .id_prefix("sha256:")
///     .header("graphql-client-name", "assistant")?;
/// # Ok::<(), mcp_codegen_runtime::Error>(())
/// ```
#[derive(Clone)]
#[must_use]
pub struct HttpExecutor {
    /// Made on first use: loading the system's roots takes time, and fails where there are none,
    /// which must not stop a caller from naming its own.
    client: Arc<OnceLock<Result<Client, Error>>>,
    url: Url,
    roots: Vec<Certificate>,
    identity: Option<Identity>,
    pub(crate) authorizer: Option<Arc<dyn Authorizer>>,
    pub(crate) signer: Option<Arc<dyn Signer>>,
    mode: SendMode,
    queries_by_get: bool,
    id_prefix: String,
    headers: HeaderMap,
    forwarded: Vec<HeaderName>,
    timeout: Option<Duration>,
    retries: u32,
    max_response_bytes: usize,
}

/// Adds a token to each request, and may send it again with another.
pub(crate) trait Authorizer: Send + Sync {
    /// Sends the request by [`HttpExecutor::negotiate`].
    fn send<'a>(&'a self, executor: &'a HttpExecutor, request: &'a Request, sending: Sending) -> Pending<'a, Response>;
    /// Whether the token may depend on any header of the MCP client's.
    fn may_read_headers(&self) -> bool;
    /// Whether it has no token for a caller who has not signed in.
    fn needs_a_caller(&self) -> bool;
}

/// Signs each try of a request, just before it is sent.
pub(crate) trait Signer: Send + Sync {
    fn sign<'a>(&'a self, request: &'a mut reqwest::Request) -> Pending<'a, ()>;
}

#[derive(serde::Serialize)]
#[serde(rename_all = "camelCase")]
struct Body<'a> {
    #[serde(skip_serializing_if = "Option::is_none")]
    query: Option<&'a str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    document_id: Option<String>,
    #[serde(skip_serializing_if = "str::is_empty")]
    operation_name: &'a str,
    variables: &'a Map<String, Value>,
    #[serde(skip_serializing_if = "Option::is_none")]
    extensions: Option<Value>,
}

impl HttpExecutor {
    /// Takes the endpoint's URL.
    ///
    /// # Errors
    ///
    /// Fails if it is not an `http` or `https` URL.
    pub fn new(endpoint: impl AsRef<str>) -> Result<Self, Error> {
        let url = client::parse_url(endpoint.as_ref(), "endpoint")?;
        let headers = [(ACCEPT, ACCEPTED), (CONTENT_TYPE, "application/json")];
        Ok(Self {
            client: Arc::default(),
            url,
            roots: Vec::new(),
            identity: None,
            authorizer: None,
            signer: None,
            mode: SendMode::default(),
            queries_by_get: false,
            id_prefix: String::new(),
            headers: headers.into_iter().map(|(name, value)| (name, HeaderValue::from_static(value))).collect(),
            forwarded: Vec::new(),
            timeout: None,
            retries: DEFAULT_RETRIES,
            max_response_bytes: DEFAULT_MAX_RESPONSE_BYTES,
        })
    }

    /// Sets how requests name their document. The default is [`SendMode::Query`].
    pub fn send(mut self, mode: SendMode) -> Self {
        self.mode = mode;
        self
    }

    /// With `true`, sends queries as GET, which a CDN can cache. Mutations are always a POST.
    ///
    /// The variables are then in the URL, which proxies log, so bind no secret to a query.
    pub fn queries_by_get(mut self, enabled: bool) -> Self {
        self.queries_by_get = enabled;
        self
    }

    /// Sets what goes before each id, such as `sha256:` or Hive's `app~version~`.
    pub fn id_prefix(mut self, prefix: impl Into<String>) -> Self {
        self.id_prefix = prefix.into();
        self
    }

    /// Sends this header with every request. Its value is kept out of errors and logs.
    ///
    /// # Errors
    ///
    /// Fails if HTTP does not allow the name or the value.
    pub fn header(mut self, name: &str, value: &str) -> Result<Self, Error> {
        let name = header_name(name)?;
        let mut value = HeaderValue::from_str(value.trim()).map_err(|_| faults::bad_header_value(&name))?;
        value.set_sensitive(true);
        self.headers.insert(name, value);
        Ok(self)
    }

    /// Passes this header of the MCP client's on to the API. No other is, `Authorization` included.
    ///
    /// Where the client sends it, it replaces one set with [`HttpExecutor::header`].
    ///
    /// # Errors
    ///
    /// Fails if HTTP does not allow the name, or the header describes the connection.
    pub fn forward_header(mut self, name: &str) -> Result<Self, Error> {
        let name = header_name(name)?;
        if ["host", "accept", "accept-encoding", "content-type"].contains(&name.as_str()) {
            return Err(faults::not_forwardable(&name));
        }
        self.forwarded.push(name);
        Ok(self)
    }

    /// Trusts the certificates of a PEM file's content, beside the system's.
    ///
    /// # Errors
    ///
    /// Fails if it holds no valid certificate.
    pub fn ca_certificates(mut self, pem: &[u8]) -> Result<Self, Error> {
        self.roots.extend(client::certificates(pem)?);
        self.client = Arc::default();
        self.client()?;
        Ok(self)
    }

    /// Proves who this server is by a client certificate. `pem` has the certificate, any chain, and its private key.
    ///
    /// # Errors
    ///
    /// Fails if it lacks one of them, or they do not belong together.
    pub fn client_certificate(mut self, pem: &[u8]) -> Result<Self, Error> {
        self.identity = Some(Identity::from_pem(pem).map_err(|_| faults::no_identity())?);
        self.client = Arc::default();
        self.client()?;
        Ok(self)
    }

    /// Limits each request with its retries. The default is the server's limit, or 30 s for a typed call.
    pub fn timeout(mut self, timeout: Duration) -> Self {
        self.timeout = Some(timeout);
        self
    }

    /// Sets how often a query is tried again after a connection failure, a rate limit or a 502 to 504.
    /// The default is 2. A mutation is tried again only if no connection could be made.
    pub fn retries(mut self, retries: u32) -> Self {
        self.retries = retries;
        self
    }

    /// Limits a response's size after decompression. The default is 10 MiB.
    pub fn max_response_bytes(mut self, bytes: usize) -> Self {
        self.max_response_bytes = bytes;
        self
    }

    /// The client follows no redirect itself, since it would send a mutation again without reading the reply.
    fn client(&self) -> Result<&Client, Error> {
        self.client
            .get_or_init(|| client::client(&self.url, &self.roots, self.identity.as_ref(), Policy::none()))
            .as_ref()
            .map_err(Error::clone)
    }

    fn origin(&self) -> String {
        self.url.origin().ascii_serialization()
    }

    fn body<'a>(&self, request: &'a Request, with_text: bool) -> Body<'a> {
        let id = || format!("{}{}", self.id_prefix, request.document_id());
        let in_extension = matches!(self.mode, SendMode::Extension | SendMode::Apq);
        Body {
            query: (with_text || self.mode == SendMode::Query).then(|| request.document()),
            document_id: (self.mode == SendMode::DocumentId).then(id),
            operation_name: request.operation_name(),
            variables: request.variables(),
            extensions: in_extension.then(|| json!({ "persistedQuery": { "version": 1, "sha256Hash": id() } })),
        }
    }

    pub(crate) fn sending(&self, request: &Request, deadline: Option<Instant>) -> Sending {
        let mut added = HeaderMap::new();
        for name in &self.forwarded {
            for value in request.context().headers().get_all(name) {
                added.append(name, value.clone());
            }
        }
        added.extend(request.headers().clone());
        for (_, value) in added.iter_mut().filter(|(name, _)| !name.as_str().starts_with("trace")) {
            value.set_sensitive(true);
        }
        let mut headers = self.headers.clone();
        let comes_in_parts = ["@defer", "@stream"].iter().any(|directive| request.document().contains(directive));
        if comes_in_parts && headers.get(ACCEPT).is_some_and(|accepted| accepted == ACCEPTED) {
            headers.insert(ACCEPT, HeaderValue::from_static(ACCEPTED_IN_PARTS));
        }
        headers.extend(added);
        Sending {
            headers,
            is_query: request.operation_type() == OperationType::Query,
            is_repeatable: request.is_repeatable(),
            has_error_marks: !request.document.error_marks.is_empty(),
            deadline,
            evidence: Evidence::NotSent,
            was_unauthorized: false,
            reply: None,
        }
    }

    /// The request for `body`: a POST, or for a query a GET if that is asked for.
    fn prepare(&self, body: &Body<'_>, is_query: bool) -> Result<RequestBuilder, Error> {
        if !(is_query && self.queries_by_get) {
            return Ok(self.client()?.post(self.url.clone()).body(serde_json::to_vec(body).unwrap_or_default()));
        }
        let mut url = self.url.clone();
        if let Ok(Value::Object(members)) = serde_json::to_value(body) {
            for (key, value) in &members {
                url.query_pairs_mut()
                    .append_pair(key, &value.as_str().map_or_else(|| value.to_string(), str::to_owned));
            }
        }
        // Hot Chocolate reads `documentId` from a body, and `id` from a URL.
        if let Some(id) = &body.document_id {
            url.query_pairs_mut().append_pair("id", id);
        }
        Ok(self.client()?.get(url))
    }
}

impl Executor for HttpExecutor {
    fn __client_headers(&self) -> Option<&[HeaderName]> {
        if self.authorizer.as_ref().is_some_and(|authorizer| authorizer.may_read_headers()) {
            return None;
        }
        Some(&self.forwarded)
    }

    fn __needs_a_caller(&self) -> bool {
        self.authorizer.as_ref().is_some_and(|authorizer| authorizer.needs_a_caller())
    }

    async fn execute(&self, request: Request) -> Result<Response, Error> {
        let limit = self.timeout.unwrap_or(request.timeout);
        let deadline = Instant::now().checked_add(limit);
        let negotiation = async {
            let mut sending = self.sending(&request, deadline);
            match &self.authorizer {
                Some(authorizer) => authorizer.send(self, &request, sending).await,
                None => self.negotiate(&request, &mut sending).await,
            }
        };
        tokio::time::timeout(limit, negotiation).await.map_err(|_| timed_out(limit, !request.is_repeatable()))?
    }
}

/// Shows only the endpoint's origin: its path and the headers may hold secrets.
impl std::fmt::Debug for HttpExecutor {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("HttpExecutor").field("origin", &self.origin()).field("mode", &self.mode).finish_non_exhaustive()
    }
}

pub(crate) fn refusal(response: &Response) -> Option<Refusal> {
    mcp_codegen_definitions::refusal::refusal(response.data(), response.errors())
}

/// A name that is not valid is not quoted, since it may be a whole header with its secret.
pub(crate) fn header_name(name: &str) -> Result<HeaderName, Error> {
    let name = HeaderName::try_from(name.trim()).map_err(|_| faults::bad_header_name())?;
    if FRAMING.contains(&name.as_str()) {
        return Err(faults::framing_header(&name));
    }
    Ok(name)
}
