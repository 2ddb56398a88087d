//! Code that runs around each GraphQL request of a server.

use std::pin::Pin;
use std::sync::Arc;

use crate::{Error, Executor, Request, Response};

pub(crate) type Pending<'a, T> = Pin<Box<dyn Future<Output = Result<T, Error>> + Send + 'a>>;

/// Runs around each request, after its arguments are checked and before the executor.
///
/// Any `|request: Request, next: Next| async move { ... }` is one.
pub trait Middleware: Send + Sync + 'static {
    /// Passes the request on with [`Next::run`], or answers it without.
    fn call(&self, request: Request, next: Next) -> impl Future<Output = Result<Response, Error>> + Send;
}

impl<F, Fut> Middleware for F
where
    F: Fn(Request, Next) -> Fut + Send + Sync + 'static,
    Fut: Future<Output = Result<Response, Error>> + Send,
{
    fn call(&self, request: Request, next: Next) -> impl Future<Output = Result<Response, Error>> + Send {
        self(request, next)
    }
}

/// The rest of the middleware, and then the executor.
#[derive(Clone)]
pub struct Next {
    link: Arc<dyn Link>,
    /// The only headers of the MCP client's that can change its answer, if those are known.
    pub(crate) client_headers: Option<Arc<[http::HeaderName]>>,
    pub(crate) needs_a_caller: bool,
}

impl Next {
    pub(crate) fn executor(executor: impl Executor) -> Self {
        let needs_a_caller = executor.__needs_a_caller();
        Self {
            client_headers: executor.__client_headers().map(Into::into),
            needs_a_caller,
            link: Arc::new(Last(executor)),
        }
    }

    pub(crate) fn behind<M: Middleware>(self, middleware: Arc<M>) -> Self {
        Self { needs_a_caller: self.needs_a_caller, link: Arc::new(Around(middleware, self)), client_headers: None }
    }

    /// Adds a middleware that reads none of the client's headers, so that `client_headers` still holds.
    pub(crate) fn watched_by(self, middleware: impl Middleware) -> Self {
        Self { client_headers: self.client_headers.clone(), ..self.behind(Arc::new(middleware)) }
    }

    /// Runs the request.
    ///
    /// # Errors
    ///
    /// Fails as a later middleware or the executor does. GraphQL errors are in the response.
    pub async fn run(&self, request: Request) -> Result<Response, Error> {
        self.link.run(request).await
    }
}

impl std::fmt::Debug for Next {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Next").finish_non_exhaustive()
    }
}

/// A middleware or the executor, as a trait object.
trait Link: Send + Sync {
    fn run(&self, request: Request) -> Pending<'_, Response>;
}

struct Last<E>(E);

impl<E: Executor> Link for Last<E> {
    fn run(&self, request: Request) -> Pending<'_, Response> {
        Box::pin(self.0.execute(request))
    }
}

struct Around<M>(Arc<M>, Next);

impl<M: Middleware> Link for Around<M> {
    fn run(&self, request: Request) -> Pending<'_, Response> {
        Box::pin(self.0.call(request, self.1.clone()))
    }
}
