//! Who makes a call, and what came with it.

use std::net::IpAddr;
use std::sync::Arc;

use http::HeaderMap;
use serde_json::{Map, Value};

/// Who makes a call.
///
/// The ready servers fill it in. A server of your own that uses [`Server::router`](crate::Server::router)
/// over HTTP inserts one into each request's extensions; without it the caller has no scopes.
#[derive(Clone, Default)]
pub struct Caller {
    subject: Option<Arc<str>>,
    /// Who issued the subject, since two issuers may give out the same one. `None` for the server's first issuer.
    pub(crate) issuer: Option<Arc<str>>,
    token: Option<Arc<str>>,
    pub(crate) address: Option<IpAddr>,
    scopes: Vec<String>,
    /// Scopes belong to OAuth, so they do not bind a local user or the holder of the static token.
    unrestricted: bool,
    claims: Option<Arc<Map<String, Value>>>,
    /// Whether it came without a token to a server under OAuth, and so may run only public tools.
    pub(crate) is_guest: bool,
    /// Whether it is shown the tools that it may not run, so that calling one asks for their scopes.
    pub(crate) sees_every_tool: bool,
}

impl Caller {
    /// A caller that you have authenticated, as yet without scopes or claims.
    pub fn new(subject: impl Into<String>) -> Self {
        Self { subject: Some(subject.into().into()), ..Self::default() }
    }

    pub(crate) fn unrestricted(address: Option<IpAddr>) -> Self {
        Self { address, unrestricted: true, ..Self::default() }
    }

    /// Grants scopes.
    #[must_use]
    pub fn with_scopes(mut self, scopes: impl IntoIterator<Item = impl Into<String>>) -> Self {
        self.scopes.extend(scopes.into_iter().map(Into::into));
        self
    }

    /// Sets the verified claims that `@mcpToolVariable(from: "claim:NAME")` binds.
    #[must_use]
    pub fn with_claims(mut self, claims: Map<String, Value>) -> Self {
        self.claims = Some(Arc::new(claims));
        self
    }

    /// Sets the verified access token, which a token exchange trades for the API's.
    #[must_use]
    pub fn with_token(mut self, token: &str) -> Self {
        self.token = Some(token.into());
        self
    }

    /// The verified access token. It is for this server: exchange it, and never pass it on.
    pub fn token(&self) -> Option<&str> {
        self.token.as_deref()
    }

    /// The authenticated subject, if there is one.
    pub fn subject(&self) -> Option<&str> {
        self.subject.as_deref()
    }

    /// Whether the caller may use tools that need `scope`. Without OAuth, it always may.
    pub fn has_scope(&self, scope: &str) -> bool {
        self.unrestricted || self.scopes.iter().any(|granted| granted == scope)
    }

    /// A verified claim. Where no claim has a name such as `org.id`, its dots lead into objects.
    pub fn claim(&self, name: &str) -> Option<&Value> {
        let claims = self.claims.as_ref()?;
        claims.get(name).or_else(|| {
            let mut steps = name.split('.');
            let first = claims.get(steps.next()?)?;
            steps.try_fold(first, |value, step| value.get(step))
        })
    }

    /// What tells callers apart in the audit log, the rate limit and the cache.
    pub(crate) fn id(&self) -> String {
        match (&self.subject, self.address) {
            (Some(subject), _) => match &self.issuer {
                Some(issuer) => format!("iss:{issuer} sub:{subject}"),
                None => format!("sub:{subject}"),
            },
            (None, Some(address)) => format!("ip:{address}"),
            (None, None) if self.unrestricted => "local".to_owned(),
            (None, None) => "anonymous".to_owned(),
        }
    }
}

/// Leaves out the claims, which are personal data.
impl std::fmt::Debug for Caller {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Caller").field("id", &self.id()).field("scopes", &self.scopes).finish_non_exhaustive()
    }
}

/// The MCP call that a GraphQL request is made for. It is empty for a typed call from Rust.
#[derive(Clone)]
pub struct Context {
    pub(crate) tool: Option<Arc<str>>,
    /// The toolset that the client chose by its URL.
    pub(crate) toolset: Option<Arc<str>>,
    /// Whether the call may be for a tool that is kept from the model, because an app or a person may be making it.
    pub(crate) with_app_only: bool,
    pub(crate) caller: Caller,
    pub(crate) headers: HeaderMap,
    /// The W3C trace headers to pass on.
    pub(crate) trace: HeaderMap,
}

impl Context {
    pub(crate) fn local() -> Self {
        Self {
            tool: None,
            toolset: None,
            with_app_only: true,
            caller: Caller::unrestricted(None),
            headers: HeaderMap::new(),
            trace: HeaderMap::new(),
        }
    }

    /// Moves the context out, and leaves one whose caller has no rights.
    pub(crate) fn take(&mut self) -> Self {
        std::mem::replace(self, Self { caller: Caller::default(), with_app_only: false, ..Self::local() })
    }

    /// The name of the tool that was called.
    pub fn tool(&self) -> Option<&str> {
        self.tool.as_deref()
    }

    /// Who called it.
    pub fn caller(&self) -> &Caller {
        &self.caller
    }

    /// The headers that the client sent. There are none on stdio.
    pub fn headers(&self) -> &HeaderMap {
        &self.headers
    }
}

/// Leaves out the headers, which hold credentials.
impl std::fmt::Debug for Context {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Context").field("tool", &self.tool).field("caller", &self.caller).finish_non_exhaustive()
    }
}
