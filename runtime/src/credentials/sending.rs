//! Sends a request with the token of its call, and once more with a new one if that is safe after a refusal.

use std::sync::Arc;

use serde_json::Value;

use super::{Credentials, Lease, faults};
use crate::call::middleware::Pending;
use crate::http_executor::Authorizer;
use crate::http_executor::exchange::Sending;
use crate::resend::Reason;
use crate::{Error, HttpExecutor, Request, Response};

const CODE_PLACES: [&str; 4] = ["/extensions/code", "/extensions/exception/code", "/extensions/category", "/errorType"];

impl HttpExecutor {
    /// Gets each request's token from `credentials`. It replaces a header of that name, whether set or forwarded.
    pub fn credentials(mut self, credentials: Credentials) -> Self {
        self.authorizer = Some(Arc::new(credentials));
        self
    }
}

impl Authorizer for Credentials {
    fn may_read_headers(&self) -> bool {
        self.may_read_headers
    }

    fn needs_a_caller(&self) -> bool {
        self.is_per_caller
    }

    /// A token that was refused is replaced, even where the request cannot be repeated with the next.
    fn send<'a>(
        &'a self,
        executor: &'a HttpExecutor,
        request: &'a Request,
        mut sending: Sending,
    ) -> Pending<'a, Response> {
        Box::pin(async move {
            let lease = self.lease(request.context(), executor, sending.deadline).await?;
            let (result, was_refused) = self.send_with(&lease, executor, request, &mut sending).await;
            if !was_refused {
                return result;
            } else if !sending.may_resend(Reason::NewToken) {
                return result.map(|response| response.noted(Some(faults::NOT_REPEATED.to_owned()), false));
            }
            let fresh = self.lease(request.context(), executor, sending.deadline).await?;
            if fresh.value() == lease.value() {
                self.forget(&fresh);
                return result;
            }
            self.send_with(&fresh, executor, request, &mut sending).await.0
        })
    }
}

impl Credentials {
    /// Also gives whether the API refused the token.
    async fn send_with(
        &self,
        lease: &Lease,
        executor: &HttpExecutor,
        request: &Request,
        sending: &mut Sending,
    ) -> (Result<Response, Error>, bool) {
        sending.headers.insert(&lease.name, lease.value().clone());
        let result = executor.negotiate(request, sending).await;
        let was_refused = sending.was_unauthorized || result.as_ref().is_ok_and(|own| self.says_expired(own));
        if was_refused {
            self.forget(lease);
        } else if result.is_ok() {
            lease.held.was_accepted();
        }
        (result, was_refused)
    }

    fn says_expired(&self, response: &Response) -> bool {
        let errors: Vec<Value> = response.errors().and_then(|own| serde_json::from_str(own).ok()).unwrap_or_default();
        let mut codes = errors.iter().flat_map(|error| CODE_PLACES.iter().filter_map(|place| error.pointer(place)));
        codes.any(|code| self.expired_codes.iter().any(|own| code == own))
    }
}
