//! Sends a caller to sign in: a guest who calls what is not public, and one whose token the issuer will not exchange.

use crate::call::middleware::Pending;
use crate::server::incoming::HttpReply;
use crate::server::offer::Offer;
use crate::server::plugin::Plugin;
use crate::server::routes::{Action, Routes};
use crate::server::stage::{Answer, Call, Later};
use crate::{Error, ErrorKind};

pub(crate) struct PublicTools;

impl Plugin for PublicTools {
    fn extend(&self, routes: &mut Routes, _: &mut Offer) -> Result<(), Error> {
        let mut all = routes.by_name.values();
        let needs_a_caller = all.find(
            |own| matches!(&own.action, Action::Operation(tool, next) if tool.entry.public && next.needs_a_caller),
        );
        needs_a_caller.map_or(Ok(()), |route| Err(public_but_exchanged(&route.name)))
    }
}

/// An unknown name gets the same answer, so that a guest cannot learn which tools there are.
pub(crate) fn refuse_guest(call: &mut Call<'_>) -> Result<(), Error> {
    let caller = &call.context.caller;
    if !caller.is_guest || call.route.is_some_and(|route| route.allows(caller)) {
        return Ok(());
    }
    let scopes = call.route.map(|route| route.scopes(caller).join(" ")).unwrap_or_default();
    if let Some(reply) = call.client.as_ref().and_then(|client| client.http_reply.as_ref()) {
        _ = reply.missing_scopes.set(scopes);
    }
    Err(Error::new(ErrorKind::Denied, "The user must sign in to use this tool; nothing was sent."))
}

pub(crate) fn pass_on_challenge<'s>(call: &'s mut Call<'_>, later: Later) -> Pending<'s, Answer> {
    if !call.route.is_some_and(|route| matches!(&route.action, Action::Operation(_, next) if next.needs_a_caller)) {
        return later.run(call);
    }
    let reply = call.client.as_ref().and_then(|client| client.http_reply.clone());
    Box::pin(async move { later.run(call).await.inspect_err(|error| challenge(error, reply.as_deref())) })
}

/// Has the HTTP server answer 401, if that is what the error calls for.
pub(crate) fn challenge(error: &Error, reply: Option<&HttpReply>) {
    if let Some((claims, reply)) = error.sign_in.clone().zip(reply) {
        _ = reply.sign_in.set(claims);
    }
}

fn public_but_exchanged(tool: &str) -> Error {
    Error::setup(format!(
        "`{tool}` is public, but its API is called with a token that is exchanged for the caller's, and a guest has \
         none. Remove `public`, or serve the tool from an API with credentials of its own."
    ))
}
