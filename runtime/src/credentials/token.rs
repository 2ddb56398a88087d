//! What a source of tokens is, and what it gives.

use std::time::Duration;

use crate::{Context, Error};

/// For a token whose source does not say.
const DEFAULT_LIFETIME: Duration = Duration::from_secs(300);

/// An access token for the API.
#[derive(Clone)]
#[must_use]
pub struct Token {
    pub(super) value: String,
    pub(super) lifetime: Duration,
}

impl Token {
    /// Takes the token, without `Bearer`.
    pub fn new(value: impl Into<String>) -> Self {
        Self { value: value.into(), lifetime: DEFAULT_LIFETIME }
    }

    /// Sets how long it is good for. The default is 5 minutes.
    pub fn expires_in(self, lifetime: Duration) -> Self {
        Self { lifetime, ..self }
    }
}

impl std::fmt::Debug for Token {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Token").field("lifetime", &self.lifetime).finish_non_exhaustive()
    }
}

/// Fetches tokens for [`Credentials`](crate::Credentials), which keeps them.
///
/// Any `|context: Context| async move { ... }` is one.
pub trait TokenSource: Send + Sync + 'static {
    /// Fetches a new token for this call. The model reads an error's text.
    fn token(&self, context: Context) -> impl Future<Output = Result<Token, Error>> + Send;
}

impl<F, Fut> TokenSource for F
where
    F: Fn(Context) -> Fut + Send + Sync + 'static,
    Fut: Future<Output = Result<Token, Error>> + Send,
{
    fn token(&self, context: Context) -> impl Future<Output = Result<Token, Error>> + Send {
        self(context)
    }
}
