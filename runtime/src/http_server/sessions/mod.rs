//! Keeps a session for each client before MCP 2026-07-28, so that the server can ask it a question during a call.

mod events;
mod table;

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use bytes::Bytes;
use http::request::Parts;
use http::{Method, Request, StatusCode};
use http_body_util::Full;
use rmcp::transport::streamable_http_server::SessionManager;
use rmcp::transport::streamable_http_server::session::local::LocalSessionManager;
use rmcp::transport::{StreamableHttpServerConfig, StreamableHttpService};
use tokio_util::sync::CancellationToken;

use super::HttpOptions;
use super::reply::{Response, refusal};
use crate::transport::{KeepsSessions, SESSION_ID, message};
use crate::{Caller, Handler};
use table::Table;

const DEFAULT_MAX_SESSIONS: usize = 10_000;
const DEFAULT_TTL: Duration = Duration::from_secs(3600);

#[derive(Clone, Default)]
struct Limits {
    most: Option<usize>,
    ttl: Option<Duration>,
}

impl HttpOptions {
    /// With `true`, keeps a session for each client before MCP 2026-07-28, so that it can be asked to confirm a call.
    ///
    /// A session lives in one process, so a load balancer must keep each `Mcp-Session-Id` on its replica.
    pub fn sessions(mut self, enabled: bool) -> Self {
        _ = if enabled { self.parts.insert(KeepsSessions) } else { self.parts.remove() };
        self
    }

    /// Limits the sessions. The default is 10,000.
    pub fn max_sessions(mut self, sessions: usize) -> Self {
        self.parts.get_or_insert_default::<Limits>().most = Some(sessions.max(1));
        self
    }

    /// Sets how long a session may be idle. The default is an hour.
    pub fn session_ttl(mut self, ttl: Duration) -> Self {
        self.parts.get_or_insert_default::<Limits>().ttl = Some(ttl);
        self
    }
}

pub(super) struct Sessions {
    service: StreamableHttpService<Handler, LocalSessionManager>,
    manager: Arc<LocalSessionManager>,
    table: Mutex<Table>,
    closing: CancellationToken,
}

impl Sessions {
    /// `None` unless the options ask for sessions.
    pub fn new(handler: &Handler, options: &HttpOptions, config: &StreamableHttpServerConfig) -> Option<Self> {
        options.parts.get::<KeepsSessions>()?;
        let Limits { most, ttl } = options.parts.get().cloned().unwrap_or_default();
        let (ttl, mut manager) = (ttl.unwrap_or(DEFAULT_TTL), LocalSessionManager::default());
        (manager.session_config.keep_alive, manager.session_config.sse_retry) = (Some(ttl), None);
        let (manager, shared) = (Arc::new(manager), handler.clone());
        let config = config.clone().with_legacy_session_mode(true).with_sse_retry(None);
        Some(Self {
            service: StreamableHttpService::new(move || Ok(shared.clone()), Arc::clone(&manager), config),
            table: Mutex::new(Table::new(most.unwrap_or(DEFAULT_MAX_SESSIONS), ttl)),
            closing: handler.server.closing.clone(),
            manager,
        })
    }

    /// A client that sends no session id is served as without sessions.
    pub fn is_for(parts: &Parts, body: &[u8]) -> bool {
        parts.headers.contains_key(SESSION_ID) || message::method(body).is_some_and(|method| method == "initialize")
    }

    pub async fn handle(&self, parts: Parts, body: Bytes) -> Response {
        let (owner, method) = (parts.extensions.get::<Caller>().and_then(table::owner), parts.method.clone());
        let id = parts.headers.get(SESSION_ID).map(|id| String::from_utf8_lossy(id.as_bytes()).into_owned());
        // Another's session looks like one that has ended.
        if id.as_ref().is_some_and(|id| !self.table().admit(id, owner.clone())) {
            return refusal(StatusCode::NOT_FOUND, "There is no such session. Start a new one with `initialize`.");
        }
        let response = self.service.handle(Request::from_parts(parts, Full::new(body))).await;
        match (id, response.headers().get(SESSION_ID).and_then(|new| new.to_str().ok())) {
            (Some(id), _) if method == Method::DELETE && response.status().is_success() => self.table().remove(&id),
            (None, Some(new)) => {
                let ended = self.table().add(new, owner);
                for id in &ended {
                    // It fails only for a session that rmcp has ended already.
                    _ = self.manager.close_session(&id.as_str().into()).await;
                }
                if ended.iter().any(|id| id == new) {
                    return refusal(
                        StatusCode::SERVICE_UNAVAILABLE,
                        "The server has too many sessions. Try again later.",
                    );
                }
            }
            _ => {}
        }
        match (events::is_a_stream(&response), method) {
            (false, _) => response,
            (true, Method::POST) => events::from_first_message(response).await,
            (true, _) => events::until(self.closing.clone(), response),
        }
    }

    fn table(&self) -> MutexGuard<'_, Table> {
        self.table.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
