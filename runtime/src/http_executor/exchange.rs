//! Sends one request to the API and reads the reply, with the retries and redirects that are safe.

use std::collections::BTreeMap;
use std::hash::{BuildHasher, RandomState};
use std::time::Duration;

use http::header::{COOKIE, LOCATION};
use http::{HeaderMap, StatusCode};
use reqwest::Url;
use serde::Deserialize;
use serde::de::IgnoredAny;
use tokio::time::Instant;

use super::client::{MAX_REDIRECTS, cause, read_body};
use super::{Body, HttpExecutor, faults, incremental, multipart, refusal, throttle};
use crate::call::response::redact;
use crate::resend::{Evidence, Reason, may_resend};
use crate::{Error, Response};

const FIRST_BACKOFF: Duration = Duration::from_millis(100);
const LONGEST_BACKOFF: Duration = Duration::from_secs(5);

/// What the tries of one request have in common, and what became of the last.
#[derive(Clone)]
pub(crate) struct Sending {
    pub headers: HeaderMap,
    pub is_query: bool,
    pub is_repeatable: bool,
    /// Whether the data may hold errors, which quote a refused token as readily as others do.
    pub has_error_marks: bool,
    pub deadline: Option<Instant>,
    pub evidence: Evidence,
    /// Whether the last try got a 401, and no data.
    pub was_unauthorized: bool,
    /// The status and the headers of the last try's reply, if it was whole.
    pub reply: Option<(StatusCode, HeaderMap)>,
}

impl Sending {
    pub fn may_resend(&self, reason: Reason) -> bool {
        may_resend(self.is_repeatable, reason, self.evidence)
    }
}

struct Attempt {
    result: Result<Response, Error>,
    evidence: Evidence,
    /// Whether the API may have got the request, and did not say what became of it.
    unsettled: bool,
    /// Whether trying again could help.
    passing: bool,
    unauthorized: bool,
    retry_after: Option<Duration>,
    /// Where a redirect leads that keeps the origin and the method.
    moved_to: Option<Url>,
}

impl HttpExecutor {
    pub(super) async fn exchange(&self, body: &Body<'_>, sending: &mut Sending) -> Result<Response, Error> {
        let (mut retries, mut redirects, mut moved_to) = (0, 0, None);
        loop {
            let request = self.prepare(body, sending.is_query)?.headers(sending.headers.clone()).build();
            let mut request = request.map_err(|error| faults::no_client(&cause(&error)))?;
            if let Some(url) = &moved_to {
                request.url_mut().clone_from(url);
            }
            if let Some(signer) = &self.signer {
                signer.sign(&mut request).await?;
                // AWS quotes the signed headers when it refuses them.
                sending.headers.clone_from(request.headers());
            }
            let attempt = self.attempt(self.client()?, request, sending).await;
            (sending.evidence, sending.was_unauthorized) = (attempt.evidence, attempt.unauthorized);
            if attempt.moved_to.is_some() && redirects < MAX_REDIRECTS && sending.may_resend(Reason::Redirect) {
                (moved_to, redirects) = (attempt.moved_to, redirects + 1);
                continue;
            }
            if attempt.passing && retries < self.retries && sending.may_resend(Reason::Retry) {
                let resume = Instant::now().checked_add(attempt.retry_after.unwrap_or_default().max(backoff(retries)));
                if let Some(resume) = resume.filter(|resume| sending.deadline.is_none_or(|end| *resume < end)) {
                    tracing::debug!(retries, "retrying the request");
                    tokio::time::sleep_until(resume).await;
                    retries += 1;
                    continue;
                }
            }
            let is_unknown = attempt.unsettled && !sending.is_repeatable;
            return match attempt.result {
                // A gateway's own 504 may be worded as GraphQL, but it knows no more than we do.
                Ok(response) if is_unknown => Err(Error::graphql(response).outcome_unknown()),
                Err(error) if is_unknown => Err(error.outcome_unknown()),
                Ok(response) if sending.has_error_marks => {
                    Ok(response.map_data(|data| redact(data.to_owned(), self.secrets(&sending.headers))))
                }
                result => result,
            };
        }
    }

    async fn attempt(&self, client: &reqwest::Client, request: reqwest::Request, sending: &mut Sending) -> Attempt {
        sending.reply = None;
        let failed = |error: Error, sent: bool, passing: bool| Attempt {
            result: Err(error),
            evidence: if sent { Evidence::MayHaveRun } else { Evidence::NotSent },
            unsettled: sent,
            passing,
            unauthorized: false,
            retry_after: None,
            moved_to: None,
        };
        let broken = |error: &reqwest::Error| failed(faults::broken(&cause(error)), true, true);
        let mut reply = match client.execute(request).await {
            Ok(reply) => reply,
            Err(error) if error.is_connect() => {
                return failed(faults::unreachable(&self.origin(), &cause(&error)), false, true);
            }
            Err(error) => return broken(&error),
        };
        let (status, headers) = (reply.status(), std::mem::take(reply.headers_mut()));
        let location = headers.get(LOCATION).filter(|_| status.is_redirection());
        let location = location.and_then(|to| reply.url().join(to.to_str().ok()?).ok());
        let body = match read_body(reply, self.max_response_bytes).await {
            Ok(Some(body)) => body,
            Ok(None) => return failed(faults::too_large(self.max_response_bytes), true, false),
            Err(error) => return broken(&error),
        };
        let body = match multipart::parts(&headers, &body).map(|parts| incremental::merge(&parts)) {
            None => body,
            Some(Some(merged)) => merged.into_bytes(),
            Some(None) => return failed(faults::parts_do_not_fit(), true, false),
        };
        let attempt = self.judge(status, &headers, location, &body, &sending.headers);
        sending.reply = Some((status, headers));
        attempt
    }

    fn judge(
        &self,
        status: StatusCode,
        headers: &HeaderMap,
        location: Option<Url>,
        body: &[u8],
        sent_headers: &HeaderMap,
    ) -> Attempt {
        let secrets = || self.secrets(sent_headers);
        let is_graphql = |own: &Response| own.errors().is_some() || status.is_success() || is_real_data(body);
        let response = Response::from_json(body).ok().filter(is_graphql);
        let is_throttled = throttle::is_throttled(status, headers, response.as_ref());
        let wait = throttle::wait(headers, body, is_throttled);
        let has_data = response.as_ref().is_some_and(|response| response.data().is_some());
        let evidence = if has_data { Evidence::MayHaveRun } else { Evidence::in_body(body) };
        // A gateway's miss may come with any status, and says that nothing ran.
        let is_settled =
            |response: &Response| !status.is_server_error() || response.data().is_some() || refusal(response).is_some();
        let result = match (response, &location) {
            (_, Some(to)) => Err(faults::redirected(status, to)),
            (Some(response), None) => {
                let is_telling = is_throttled || status.is_server_error() || matches!(status.as_u16(), 401 | 403 | 407);
                let needs_note = if response.errors().is_some() { is_telling } else { !status.is_success() };
                let note = needs_note.then(|| faults::status_note(status, is_throttled, wait));
                Ok(response.redacted(secrets()).noted(note, status.is_server_error()))
            }
            (None, None) => {
                let page = redact(String::from_utf8_lossy(body).into_owned(), secrets());
                Err(faults::not_graphql(status, &page, wait))
            }
        };
        let gateway_failed = matches!(status.as_u16(), 502..=504);
        let unauthorized = status == StatusCode::UNAUTHORIZED && !has_data;
        let unsettled = gateway_failed
            || (unauthorized && evidence != Evidence::NotExecuted)
            || result.as_ref().map_or(!status.is_client_error(), |response| !is_settled(response));
        let keeps_method = matches!(status.as_u16(), 307 | 308);
        Attempt {
            result,
            evidence,
            unsettled,
            passing: gateway_failed || is_throttled,
            unauthorized,
            retry_after: wait,
            moved_to: location.filter(|to| keeps_method && to.origin() == self.url.origin()),
        }
    }

    /// What of the request must not come back in an error: the URL's credentials, and headers' values.
    fn secrets<'a>(&'a self, sent_headers: &'a HeaderMap) -> impl Iterator<Item = &'a str> {
        let in_query = self
            .url
            .query()
            .into_iter()
            .flat_map(|query| query.split('&'))
            .filter_map(|pair| Some(pair.split_once('=')?.1));
        let values = sent_headers.values().filter(|value| value.is_sensitive()).filter_map(|value| value.to_str().ok());
        // An API may quote one cookie's value alone.
        let cookies = sent_headers.get(COOKIE).and_then(|all| all.to_str().ok()).unwrap_or_default().split(';');
        let values = values.chain(cookies.filter_map(|pair| Some(pair.split_once('=')?.1)));
        values.chain(self.url.password()).chain(in_query)
    }
}

/// Whether a body that came with an error status has a value for some field, and only the keys of GraphQL.
///
/// The error pages of REST frameworks have a `data` too, but beside other keys such as `code` and `message`.
fn is_real_data(body: &[u8]) -> bool {
    #[derive(Deserialize)]
    #[serde(deny_unknown_fields)]
    struct Reply {
        data: BTreeMap<String, Option<IgnoredAny>>,
        #[serde(rename = "errors")]
        _errors: Option<IgnoredAny>,
        #[serde(rename = "extensions")]
        _extensions: Option<IgnoredAny>,
    }
    serde_json::from_slice(body).is_ok_and(|reply: Reply| reply.data.values().any(Option::is_some))
}

/// Doubles each time, less up to half at random, so that callers who failed together spread out.
fn backoff(retries: u32) -> Duration {
    let full = FIRST_BACKOFF.saturating_mul(2_u32.saturating_pow(retries)).min(LONGEST_BACKOFF);
    let percent = u32::try_from(RandomState::new().hash_one(retries) % 50).unwrap_or(0);
    full - full * percent / 100
}
