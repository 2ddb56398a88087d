//! The one error type: of setting a server up, and of a call.

use std::fmt;

use crate::Response;

const OUTCOME_UNKNOWN: &str =
    " The outcome is unknown: the mutation may have run. Check the current state before you repeat it.";

/// Why a server could not start, or a call did not succeed.
///
/// For a tool call, its text is what the model reads.
#[derive(Clone)]
pub struct Error {
    kind: ErrorKind,
    message: String,
    response: Option<Box<Response>>,
    is_outcome_unknown: bool,
    /// Set if only a new sign-in of the caller can help, with the JSON of any claims that the issuer wants.
    pub(crate) sign_in: Option<Option<std::sync::Arc<str>>>,
}

/// What kind of thing went wrong. It is also a call's `outcome` in the audit log and the metrics.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ErrorKind {
    /// A setting or a definition is wrong, or the transport could not start.
    Setup,
    /// No tool has the name that was called.
    UnknownTool,
    /// The arguments do not fit the operation's variables. Nothing was sent.
    InvalidArguments,
    /// The caller may not make this call. Nothing was sent.
    Denied,
    /// The caller has made too many calls. Nothing was sent.
    RateLimited,
    /// The server has too many calls in flight. Nothing was sent.
    Busy,
    /// The API did not answer in time.
    Timeout,
    /// The client gave up on the call.
    Cancelled,
    /// The gateway does not know the document.
    NotRegistered,
    /// The API could not be reached, or its reply is not a usable GraphQL response.
    Upstream,
    /// The API answered with GraphQL errors. See [`Error::response`].
    GraphQl,
}

impl ErrorKind {
    pub(crate) fn label(self) -> &'static str {
        match self {
            Self::Setup => "setup",
            Self::UnknownTool => "unknown_tool",
            Self::InvalidArguments => "invalid_arguments",
            Self::Denied => "denied",
            Self::RateLimited => "rate_limited",
            Self::Busy => "busy",
            Self::Timeout => "timeout",
            Self::Cancelled => "cancelled",
            Self::NotRegistered => "not_registered",
            Self::Upstream => "upstream_error",
            Self::GraphQl => "graphql_error",
        }
    }
}

impl Error {
    /// An error for an executor or a middleware to return. The model will read `message`.
    pub fn new(kind: ErrorKind, message: impl Into<String>) -> Self {
        Self { kind, message: message.into(), response: None, is_outcome_unknown: false, sign_in: None }
    }

    pub(crate) fn setup(message: impl Into<String>) -> Self {
        Self::new(ErrorKind::Setup, message)
    }

    pub(crate) fn upstream(message: impl Into<String>) -> Self {
        Self::new(ErrorKind::Upstream, message)
    }

    pub(crate) fn graphql(response: Response) -> Self {
        Self::new(ErrorKind::GraphQl, response.to_text()).with_response(response)
    }

    pub(crate) fn with_response(self, response: Response) -> Self {
        Self { response: Some(Box::new(response)), ..self }
    }

    /// Says, for a mutation that may have reached the API, that nobody knows whether it ran.
    pub(crate) fn outcome_unknown(mut self) -> Self {
        self.message.push_str(OUTCOME_UNKNOWN);
        Self { is_outcome_unknown: true, ..self }
    }

    /// The API's own answer, unless a gateway gave up on it.
    pub(crate) fn settled_response(&self) -> Option<&Response> {
        self.response().filter(|_| self.kind == ErrorKind::GraphQl && !self.is_outcome_unknown)
    }

    pub(crate) fn redacted(mut self, secrets: &[String]) -> Self {
        self.message = crate::call::response::redact(self.message, secrets.iter().map(String::as_str));
        self.response = self.response.map(|own| Box::new(own.redacted(secrets.iter().map(String::as_str))));
        self
    }

    pub(crate) fn reworded(self, message: String) -> Self {
        Self { message, ..self }
    }

    /// What kind of thing went wrong.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }

    /// For [`ErrorKind::GraphQl`], the errors and any partial data. For [`ErrorKind::NotRegistered`], the refusal.
    pub fn response(&self) -> Option<&Response> {
        self.response.as_deref()
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.message)
    }
}

/// Plain text, since this is what a `main` that returns the error prints.
impl fmt::Debug for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} ({})", self.message, self.kind.label())
    }
}

impl std::error::Error for Error {}
