//! Gets the token that the API is to see for a call.

mod faults;
mod issuer;
mod login;
mod pause;
mod sending;
#[cfg(feature = "aws-sigv4")]
pub(crate) mod sigv4;
mod token;

use std::path::PathBuf;
use std::sync::Arc;
use std::time::Duration;

use http::header::{AUTHORIZATION, COOKIE};
use http::{HeaderName, HeaderValue};
use sha2::{Digest, Sha256};
use tokio::time::Instant;

use crate::call::middleware::Pending;
use crate::token_cache::{Cache, Held, Key};
use crate::{Context, Error, HttpExecutor};
use issuer::Grant;
pub use issuer::TokenEndpoint;
pub use login::Login;
pub use token::{Token, TokenSource};

/// The codes by which Hasura, Apollo Server, Directus and Saleor refuse a token, whatever the status.
const EXPIRED_CODES: [&str; 4] = ["invalid-jwt", "UNAUTHENTICATED", "TOKEN_EXPIRED", "ExpiredSignatureError"];
/// Vendure and Magento say these both of a session that has ended and of a right that is lacking.
const ENDED_SESSION_CODES: [&str; 2] = ["FORBIDDEN", "graphql-authorization"];

#[derive(Clone)]
enum Fetch {
    Source(Arc<dyn Fn(Context) -> Pending<'static, Token> + Send + Sync>),
    Login(Arc<Login>),
}

/// Where an [`HttpExecutor`](crate::HttpExecutor) gets the API's token. Clones share their tokens.
///
/// A token is fetched once however many calls wait for it, again shortly before it expires, and once more if the
/// API refuses it.
/// If it cannot be had, the call fails and nothing is sent.
///
/// ```
/// use mcp_codegen_runtime::{Credentials, HttpExecutor, TokenEndpoint};
///
/// let issuer = TokenEndpoint::new("https://login.example.com/token", "mcp")?.client_secret("…").audience("shop");
/// let credentials = Credentials::token_exchange(issuer);
/// let executor = HttpExecutor::new("https://api.example.com/graphql")?.credentials(credentials);
/// # Ok::<(), mcp_codegen_runtime::Error>(())
/// ```
#[derive(Clone)]
#[must_use = "give it to `HttpExecutor::credentials`"]
pub struct Credentials {
    fetch: Fetch,
    is_per_caller: bool,
    /// True for a program's own source, which sees the whole call, so that a cache cannot know what it depends on.
    may_read_headers: bool,
    header: Option<HeaderName>,
    expired_codes: Vec<String>,
    cache: Arc<Cache<HeaderValue>>,
}

/// A token as it is sent.
struct Lease {
    pub name: HeaderName,
    held: Held<HeaderValue>,
}

impl Credentials {
    /// Acts as each caller, by exchanging their access token for the API's (RFC 8693).
    pub fn token_exchange(endpoint: TokenEndpoint) -> Self {
        Self::per_caller(endpoint.source(Grant::Exchange)).built_in()
    }

    /// Acts as each caller, by Microsoft Entra's on-behalf-of flow.
    pub fn on_behalf_of(endpoint: TokenEndpoint) -> Self {
        Self::per_caller(endpoint.source(Grant::OnBehalfOf)).built_in()
    }

    /// Acts as the server itself, by the client credentials grant.
    pub fn client_credentials(endpoint: TokenEndpoint) -> Self {
        Self::shared(endpoint.source(Grant::ClientCredentials)).built_in()
    }

    /// Sends what this file holds at each call, such as a projected service account token.
    pub fn token_file(path: impl Into<PathBuf>) -> Self {
        let path: PathBuf = path.into();
        Self::shared(move |_| {
            let text = std::fs::read_to_string(&path).map_err(|error| faults::unreadable_file(&path, &error));
            std::future::ready(
                text.map(|text| Token::new(text.trim_start_matches('\u{FEFF}').trim()).expires_in(Duration::ZERO)),
            )
        })
        .built_in()
    }

    /// Acts as one account, by running the API's own operation for signing in.
    pub fn login(login: Login) -> Self {
        let header = login.uses_cookies().then_some(COOKIE);
        let credentials = Self { header, ..Self::new(Fetch::Login(Arc::new(login))).built_in() };
        ENDED_SESSION_CODES.into_iter().fold(credentials, Self::expired_code)
    }

    fn new(fetch: Fetch) -> Self {
        let (expired_codes, cache) = (EXPIRED_CODES.map(str::to_owned).into(), Arc::default());
        Self { fetch, is_per_caller: false, may_read_headers: true, header: None, expired_codes, cache }
    }

    fn built_in(self) -> Self {
        Self { may_read_headers: false, ..self }
    }

    /// Takes a token for each caller from your own source.
    ///
    /// Callers are told apart by their access token, or else by their subject. One with neither is refused.
    pub fn per_caller(source: impl TokenSource) -> Self {
        Self { is_per_caller: true, ..Self::shared(source) }
    }

    /// Takes one token for all callers from your own source.
    pub fn shared(source: impl TokenSource) -> Self {
        let source = Arc::new(source);
        Self::new(Fetch::Source(Arc::new(move |context| {
            let source = Arc::clone(&source);
            Box::pin(async move { source.token(context).await })
        })))
    }

    /// Sends the bare token in this header, in place of `Authorization: Bearer`.
    ///
    /// # Errors
    ///
    /// Fails if HTTP does not allow the name.
    pub fn header(self, name: &str) -> Result<Self, Error> {
        Ok(Self { header: Some(crate::http_executor::header_name(name)?), cache: Arc::default(), ..self })
    }

    /// Adds an error's code by which the API says that the token has ended, where it does not answer 401.
    pub fn expired_code(mut self, code: impl Into<String>) -> Self {
        self.expired_codes.push(code.into());
        self
    }

    /// Makes the next call fetch another token, unless one has been fetched since.
    fn forget(&self, rejected: &Lease) {
        self.cache.forget(&rejected.held);
    }

    async fn lease(
        &self,
        context: &Context,
        executor: &HttpExecutor,
        deadline: Option<Instant>,
    ) -> Result<Lease, Error> {
        let caller = context.caller();
        let key = match (self.is_per_caller, caller.token(), caller.subject()) {
            (false, ..) => Key::default(),
            (true, Some(token), _) => Sha256::new().chain_update("token:").chain_update(token).finalize().into(),
            (true, None, Some(_)) => Sha256::digest(caller.id()).into(),
            (true, None, None) => return Err(faults::nobody_to_act_as()),
        };
        let fetch = || async {
            let token = match &self.fetch {
                Fetch::Source(source) => source(context.clone()).await?,
                Fetch::Login(login) => Box::pin(login.token(executor, deadline)).await?,
            };
            let text = if self.header.is_some() { token.value.clone() } else { format!("Bearer {}", token.value) };
            let value = HeaderValue::try_from(text).ok().filter(|_| !token.value.is_empty());
            let mut value = value.ok_or_else(faults::unusable_token)?;
            value.set_sensitive(true);
            Ok((value, token.lifetime))
        };
        let held = self.cache.get(key, fetch).await?;
        Ok(Lease { name: self.header.clone().unwrap_or(AUTHORIZATION), held })
    }
}

impl Lease {
    pub fn value(&self) -> &HeaderValue {
        &self.held.value
    }
}

impl std::fmt::Debug for Credentials {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Credentials").field("is_per_caller", &self.is_per_caller).finish_non_exhaustive()
    }
}
