//! Answers one HTTP request: the guards first, then `/mcp` or one of the small endpoints.

use std::borrow::Cow;
use std::net::IpAddr;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use bytes::Bytes;
use http::header::{ACCEPT, ACCESS_CONTROL_REQUEST_HEADERS, CONNECTION};
use http::request::Parts;
use http::{HeaderMap, HeaderValue, Method, Request, StatusCode};
use http_body_util::{BodyExt, Full, LengthLimitError, Limited};
use hyper::body::Incoming;
use rmcp::transport::streamable_http_server::session::never::NeverSessionManager;
use rmcp::transport::{StreamableHttpServerConfig, StreamableHttpService};
use serde_json::json;

use super::HttpOptions;
use super::auth::Auth;
use super::challenge::{self, Challenge, Invited};
use super::origins::{Origins, add_cors};
use super::rejection::Rejection;
use super::reply::{Response, is_json, refusal, reply};
use super::sessions::Sessions;
use super::splice;
use crate::server::incoming::{HttpReply, Toolset};
use crate::server::plugin::Endpoint;
use crate::transport::message;
use crate::{Caller, Error, Handler};

const BODY_TIMEOUT: Duration = Duration::from_secs(30);

pub(super) struct Router {
    pub handler: Handler,
    pub auth: Auth,
    pub draining: AtomicBool,
    origins: Origins,
    mcp: StreamableHttpService<Handler, NeverSessionManager>,
    sessions: Option<Sessions>,
    endpoints: Vec<Endpoint>,
}

impl Router {
    pub fn new(handler: Handler, options: &HttpOptions) -> Result<Self, Error> {
        let authenticator = options.authenticator.as_ref().map(|make| make()).transpose()?;
        let mut hosts = options.allowed_hosts.clone();
        hosts.extend(authenticator.as_ref().and_then(|own| own.host()).map(str::to_owned));
        let auth = Auth::new(options.token.as_deref(), authenticator)?;
        let routes = handler.routes();
        let endpoints = handler.plugins.iter().filter_map(|own| own.listen(&handler.server, &routes, &options.parts));
        // `Origins` guards every route, and before authentication, so rmcp's own check is off.
        let config = StreamableHttpServerConfig::default()
            .with_legacy_session_mode(false)
            .with_json_response(true)
            .with_max_request_body_bytes(handler.server.settings.max_message_bytes())
            .disable_allowed_hosts()
            .disable_allowed_origins();
        let shared = handler.clone();
        Ok(Self {
            origins: Origins::new(&hosts, &options.allowed_origins)?,
            sessions: Sessions::new(&handler, options, &config),
            mcp: StreamableHttpService::new(move || Ok(shared.clone()), Arc::default(), config),
            draining: AtomicBool::new(false),
            endpoints: endpoints.collect(),
            handler,
            auth,
        })
    }

    pub async fn respond(&self, request: Request<Incoming>, peer: IpAddr) -> Response {
        let mut response = self.guarded(request, peer).await;
        if self.draining.load(Ordering::Relaxed) {
            response.headers_mut().insert(CONNECTION, HeaderValue::from_static("close"));
        }
        response
    }

    async fn guarded(&self, request: Request<Incoming>, peer: IpAddr) -> Response {
        // A load balancer's probe has no token, and any Host.
        if request.uri().path() == "/health" {
            let (status, word) = if self.draining.load(Ordering::Relaxed) {
                (StatusCode::SERVICE_UNAVAILABLE, "draining")
            } else {
                (StatusCode::OK, "ok")
            };
            return reply(status, "application/json", json!({ "status": word }).to_string());
        }
        let origin = match self.origins.check(request.headers()) {
            Ok(origin) => origin,
            Err(reason) => return refusal(StatusCode::FORBIDDEN, reason),
        };
        let requested = request.headers().get(ACCESS_CONTROL_REQUEST_HEADERS).cloned();
        let mut response = self.routed(request, peer).await;
        if let Some(origin) = origin {
            add_cors(response.headers_mut(), origin, requested);
        }
        response
    }

    async fn routed(&self, mut request: Request<Incoming>, peer: IpAddr) -> Response {
        let path = request.uri().path().trim_end_matches('/');
        if request.method() == Method::OPTIONS {
            return reply(StatusCode::NO_CONTENT, "text/plain", String::new());
        }
        if let Auth::By(authenticator) = &self.auth
            && let Some(metadata) = authenticator.metadata(path, &self.handler.routes().scopes)
        {
            return reply(StatusCode::OK, "application/json", metadata.to_string());
        }
        let toolset = path.strip_prefix("/mcp/").map(|name| Toolset(name.into()));
        let endpoint = self.endpoints.iter().find(|endpoint| endpoint.path == path);
        if path != "/mcp" && endpoint.is_none() && toolset.is_none() {
            return refusal(StatusCode::NOT_FOUND, "Nothing is here. The MCP endpoint is /mcp.");
        }
        let admits_guests = endpoint.is_none() && self.handler.routes().has_public;
        let caller = match self.auth.caller(request.headers(), peer, admits_guests).await {
            Ok(caller) => caller,
            Err(Rejection { status, code, reason }) => {
                tracing::info!(target: "mcp_codegen::auth", %peer, reason = &*reason, "request refused");
                let mut response = refusal(status, &reason);
                if status == StatusCode::UNAUTHORIZED {
                    Challenge { code, ..Challenge::default() }.add_to(&mut response, &self.auth);
                }
                return response;
            }
        };
        if let Some(endpoint) = endpoint {
            return reply(StatusCode::OK, endpoint.content_type, (endpoint.text)(&self.handler.server));
        }
        if let Some(toolset) = toolset {
            if !self.handler.routes().toolsets.contains(&*toolset.0) {
                return refusal(StatusCode::NOT_FOUND, "There is no such toolset. All the tools are at /mcp.");
            }
            request.extensions_mut().insert(toolset);
        }
        self.mcp(request, caller).await
    }

    async fn mcp(&self, request: Request<Incoming>, caller: Caller) -> Response {
        let (mut parts, body) = request.into_parts();
        let limit = self.handler.server.settings.max_message_bytes();
        let body = match tokio::time::timeout(BODY_TIMEOUT, Limited::new(body, limit).collect()).await {
            Ok(Ok(body)) => body.to_bytes(),
            Ok(Err(error)) if error.is::<LengthLimitError>() => {
                return refusal(
                    StatusCode::PAYLOAD_TOO_LARGE,
                    &format!("The request is larger than the limit of {limit} bytes."),
                );
            }
            Ok(Err(_)) => {
                return refusal(StatusCode::BAD_REQUEST, "The request's body was cut short.");
            }
            Err(_) => {
                return refusal(StatusCode::REQUEST_TIMEOUT, "The request's body took too long to arrive.");
            }
        };
        // rmcp's trace log prints the request, and any header may be a credential.
        parts.headers.values_mut().for_each(|value| value.set_sensitive(true));
        parts.extensions.insert(caller);
        if parts.method == Method::POST && takes_json(&parts.headers) {
            // rmcp insists on both, although it answers a stateless request with JSON.
            parts.headers.insert(ACCEPT, HeaderValue::from_static("application/json, text/event-stream"));
        }
        // As the specification has it, a client that names no revision is of the last one without this header.
        let version = parts.headers.get("mcp-protocol-version").and_then(|version| version.to_str().ok());
        match message::batch(&body, version.unwrap_or("2025-03-26")) {
            Some(members) => self.batch(&parts, members.into_iter().map(|member| body.slice_ref(member))).await,
            None => self.message(parts, body, self.sessions.as_ref()).await,
        }
    }

    /// The members run in turn, outside any session. A refusal for want of a scope is that member's tool error.
    async fn batch(&self, parts: &Parts, members: impl Iterator<Item = Bytes>) -> Response {
        let mut replies: Vec<Bytes> = Vec::new();
        for member in members {
            let id = message::request_id(&member);
            let Ok(answer) = self.message(parts.clone(), member, None).await.into_body().collect().await;
            let answer = answer.to_bytes();
            match id {
                Some(_) if answer.starts_with(b"{") => replies.push(answer),
                Some(id) => {
                    let error = json!({ "code": -32600, "message": String::from_utf8_lossy(&answer) });
                    replies.push(json!({ "jsonrpc": "2.0", "id": id, "error": error }).to_string().into());
                }
                None => {}
            }
        }
        if replies.is_empty() {
            return reply(StatusCode::ACCEPTED, "text/plain", String::new());
        }
        let replies: Vec<_> = replies.iter().map(|reply| String::from_utf8_lossy(reply)).collect();
        reply(StatusCode::OK, "application/json", format!("[{}]", replies.join(",")))
    }

    async fn message(&self, mut parts: Parts, mut body: Bytes, sessions: Option<&Sessions>) -> Response {
        if message::is_doubtful(&body)
            && let Cow::Owned(mended) = message::mended(&body)
        {
            body = mended.into();
        }
        let changes = Arc::new(HttpReply::default());
        parts.extensions.insert(Arc::clone(&changes));
        let routes = self.handler.routes();
        let invited = Invited::of(&self.auth, &routes, &parts, &body);
        let response = match sessions.filter(|_| Sessions::is_for(&parts, &body)) {
            Some(sessions) => sessions.handle(parts, body).await,
            None => self.mcp.handle(Request::from_parts(parts, Full::new(body))).await,
        };
        if sessions.is_some() && !is_json(&response) && changes.structure.set(String::new()).is_ok() {
            // The result will follow a question in this stream, too late to be edited, so it must be whole.
            return response;
        }
        if let Some(json) = changes.structure.get() {
            return splice::with_structure(response, json).await.unwrap_or_else(|| {
                tracing::error!("rmcp's reply has no place for the structured result");
                refusal(StatusCode::INTERNAL_SERVER_ERROR, "The call ran, but its result could not be written.")
            });
        }
        challenge::finish(response, &changes, invited, (&self.auth, &routes)).await
    }
}

/// A request that states no preference takes anything.
fn takes_json(headers: &HeaderMap) -> bool {
    let ranges =
        headers.get_all(ACCEPT).iter().filter_map(|value| value.to_str().ok()).flat_map(|value| value.split(','));
    let mut types =
        ranges.filter_map(|range| Some(range.split(';').next()?.trim())).filter(|ty| !ty.is_empty()).peekable();
    types.peek().is_none()
        || types.any(|ty| ["application/json", "application/*", "*/*"].iter().any(|json| ty.eq_ignore_ascii_case(json)))
}
