//! What a model is told when a call was not confirmed.

use std::fmt::Display;

use crate::{Error, ErrorKind};

fn denied(message: String) -> Error {
    Error::new(ErrorKind::Denied, message)
}

pub(super) fn declined(tool: &str) -> Error {
    denied(format!("The user declined to run `{tool}`, so nothing was sent. Do not try again unless they ask."))
}

pub(super) fn unanswered(tool: &str) -> Error {
    denied(format!("The user was asked to confirm `{tool}` and gave no answer, so nothing was sent."))
}

pub(super) fn accepted_without_an_answer(tool: &str) -> Error {
    denied(format!(
        "The client accepted the form for `{tool}` without the user's answer in it, so nothing was sent. It may not \
         have shown the form; the user must tick the box there."
    ))
}

pub(super) fn nobody_to_ask(tool: &str) -> Error {
    denied(format!(
        "`{tool}` needs a person's confirmation, so nothing was sent. To give it, pass `--yes` to `mcp-codegen call`, \
         or use `Handler::call_confirmed`."
    ))
}

pub(super) fn client_cannot_ask(tool: &str) -> Error {
    denied(format!(
        "`{tool}` needs the user's confirmation, and this client cannot ask for it, so nothing was sent. \
         Use a client that supports form elicitation."
    ))
}

pub(super) fn client_too_old(tool: &str) -> Error {
    denied(format!(
        "`{tool}` needs the user's confirmation, so nothing was sent. Over HTTP, that takes a client that speaks \
         MCP 2026-07-28 with form elicitation. An older one can confirm on stdio, or \
         in a session, which the server keeps with `--sessions`."
    ))
}

pub(super) fn state_refused(why: &str) -> Error {
    denied(format!("This confirmation {why}, so nothing was sent. Call the tool afresh to ask the user again."))
}

pub(super) fn key_too_short(bytes: usize) -> Error {
    Error::setup(format!(
        "The confirmation key must have at least {bytes} bytes. Make one with `openssl rand -hex 32`."
    ))
}

pub(super) fn cannot_ask(cause: impl Display) -> Error {
    Error::setup(format!("A confirmation cannot be prepared: {cause}."))
}
