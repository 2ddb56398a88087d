//! The `verify` command, which probes whether a gateway has a manifest's documents and refuses all others.
//!
//! No mutation may run, whatever the gateway ignores. A probe is a GET that names an operation which
//! does not exist, and leaves out every variable. None of that is trusted: a mutation's id is sent only
//! after the same probe of a registered query has shown that this gateway stops at the wrong name.

use std::fmt::Write;
use std::path::Path;

use anyhow::Result;
use mcp_codegen_compiler::DocumentId;
use mcp_codegen_definitions::refusal::{self, Refusal};
use mcp_codegen_definitions::text::excerpt;
use mcp_codegen_runtime::http::Method;
use mcp_codegen_runtime::{Error, Executor, HttpExecutor, OperationType, Request, Response, SendMode};

use crate::api::block_on;
use crate::args::{ApiArgs, VerifyArgs};
use crate::config::SendConfig;
use crate::manifest::{Manifest, Summary, is_hash_of, looks_like_a_hash};
use crate::output::{self, count};
use crate::settings::Settings;

const FREE_FORM: &str = "query McpCodegenFreeForm{__typename}";

/// How far a probe got.
#[derive(Clone, PartialEq)]
enum Outcome {
    /// The gateway has no such document.
    Missed,
    /// The gateway found the document, and refused the operation's name.
    Name,
    /// As `Name`, but from Hasura, which takes no GET and picks the operation before it runs any.
    NameInHasura,
    /// The gateway found the document, and went on although the name was wrong.
    Beyond,
    /// The gateway found the document, and refused to run a mutation by GET.
    Method,
    Unclear(String),
}

struct Prober {
    executor: HttpExecutor,
    sends_text: bool,
    /// An operation name that no document of the manifest has.
    wrong_name: String,
}

pub fn run(config: Option<&Path>, args: VerifyArgs) -> Result<bool> {
    let api_args = ApiArgs { sending: args.sending, ..ApiArgs::connecting(None, args.connection) };
    let settings = Settings::read(config, &api_args)?;
    let limits = settings.serve.clone();
    let mut api = settings.into_one()?;
    if api.connection.send == Some(SendConfig::Apq) {
        // APQ retries with the text, which would register the very documents that the gateway lacks.
        api.connection.send = Some(SendConfig::Extension);
    }
    // There is no caller here to act as.
    api.connection.credentials.take_if(|credentials| credentials.acts_as_the_caller());
    let (mut executor, mut manifest) = (api.executor(&limits)?, Manifest::read(&args.manifest)?);
    let plain = match api.login()? {
        // The clone shares the token that the probes get, which a login by text might not.
        Some(login) => {
            executor = login.by_manifest(executor, &manifest.0)?;
            executor.clone().send(SendMode::Query)
        }
        None => api.connect(api.endpoint()?)?,
    };
    let all = manifest.0.len();
    manifest.0.retain(|_, text| !args.queries_only || is_query(text));
    let prefix = api.id_prefix()?;
    let mut wrong_name = "McpCodegenNoSuchOperation".to_owned();
    while manifest.0.values().any(|text| text.contains(&wrong_name)) {
        wrong_name.push('X');
    }
    let sends_text = matches!(api.connection.send, None | Some(SendConfig::Query));
    let prober = Prober { executor, sends_text, wrong_name };
    let (states, free_form) = block_on(async {
        Ok((
            prober.all(&manifest, &prefix).await,
            send(&plain, &Method::POST, "McpCodegenFreeForm", "", FREE_FORM).await,
        ))
    })?;

    let mut report = String::new();
    let (mut missing, mut unclear) = (0, 0);
    for (label, state) in &states {
        let _ = match state {
            Outcome::Missed => writeln!(report, "not registered  {label}").map(|()| missing += 1),
            Outcome::Unclear(why) => writeln!(report, "cannot tell     {label}: {why}").map(|()| unclear += 1),
            Outcome::Name | Outcome::NameInHasura | Outcome::Beyond | Outcome::Method => {
                writeln!(report, "registered      {label}")
            }
        };
    }
    let registered = states.len() - missing - unclear;
    let _ = writeln!(
        report,
        "\n{}: {registered} registered, {missing} not registered, {unclear} unknown",
        count(states.len(), "document")
    );
    if states.len() < all {
        let _ = writeln!(report, "{} NOT checked, because of --queries-only", count(all - states.len(), "mutation"));
    }
    let refuses = free_form.as_ref().is_ok_and(|response| refusal(response).is_some());
    let _ = match &free_form {
        _ if refuses => writeln!(report, "free-form queries: refused"),
        Ok(response) if response.data().is_some() => {
            writeln!(report, "free-form queries: ACCEPTED, so this gateway enforces no allowlist")
        }
        other => writeln!(report, "free-form queries: cannot tell: {}", said(other)),
    };
    output::print(&report)?;
    Ok(missing + unclear == 0 && refuses)
}

impl Prober {
    /// Each document's label and state, queries first.
    async fn all(&self, manifest: &Manifest, prefix: &str) -> Vec<(String, Outcome)> {
        // First probe an id that cannot exist: unless the gateway reports that miss, its answers prove nothing.
        let unknown_id = DocumentId::of(&self.wrong_name);
        let mut method = None;
        let mut control = Outcome::Missed;
        for candidate in [Method::GET, Method::POST] {
            control = self.reach(&candidate, unknown_id.as_str(), FREE_FORM).await;
            if control == Outcome::Missed || (self.sends_text && !matches!(control, Outcome::Unclear(_))) {
                method = Some(candidate);
                break;
            }
        }
        let mut documents: Vec<(&String, &String)> = manifest.0.iter().collect();
        documents.sort_by_cached_key(|(_, text)| !is_query(text));
        let mut states: Vec<(String, Outcome)> = Vec::new();
        for (id, text) in documents {
            let seen = |state: Outcome| states.iter().any(|(_, seen)| *seen == state);
            let unclear = |why: &str| Outcome::Unclear(why.to_owned());
            let bare_id = id.strip_prefix(prefix).unwrap_or(id);
            let state = match &method {
                None if matches!(control, Outcome::Unclear(_)) => control.clone(),
                None => unclear("the gateway does not refuse an id that it cannot have"),
                Some(_) if is_edited(id, text) => {
                    unclear("not probed: the id is not the hash of its text, so it may stand for a mutation")
                }
                Some(method) if is_query(text) => self.reach(method, bare_id, text).await,
                Some(method) if seen(Outcome::NameInHasura) && !seen(Outcome::Beyond) => {
                    self.reach(method, bare_id, text).await
                }
                Some(method) if method != Method::GET => {
                    unclear("not probed: the gateway takes no GET, so a probe could run it")
                }
                Some(_) if seen(Outcome::Beyond) => unclear(
                    "not probed: the gateway ignores the operation's name, \
                     so a probe could run it (see --queries-only)",
                ),
                Some(_) if !seen(Outcome::Name) => {
                    unclear("not probed: no registered query has shown that the gateway would not run it")
                }
                Some(method) => self.reach(method, bare_id, text).await,
            };
            states.push((Summary::label(id, text), state));
        }
        states
    }

    async fn reach(&self, method: &Method, id: &str, text: &str) -> Outcome {
        let answer = send(&self.executor, method, &self.wrong_name, id, text).await;
        let Ok(response) = &answer else { return Outcome::Unclear(said(&answer)) };
        let errors = response.errors().unwrap_or_default().to_lowercase();
        let has = |signs: &[&str]| signs.iter().any(|sign| errors.contains(sign));
        match refusal(response) {
            Some(Refusal::UnknownId) => Outcome::Missed,
            // Refused text is a miss. If an id was sent instead, the gateway did not see the id.
            Some(Refusal::TextRefused) if self.sends_text => Outcome::Missed,
            Some(_) => Outcome::Unclear(format!(
                "the gateway does not take ids this way; try another --send mode: {}",
                said(&answer)
            )),
            None if response.data().is_some() || has(&["variable", "\"path\":[\""]) => Outcome::Beyond,
            None if has(&[
                "unknown operation",
                "no operation named",
                "determine what operation",
                "operation_resolution_failure",
                // Mercurius and Grafserv look the name up to see whether a GET may run it, and stop on finding nothing.
                "cannot read properties of null (reading 'operation')",
                "only queries may take place over non-post requests",
            ]) =>
            {
                Outcome::Name
            }
            None if has(&["no such operation found in the document"]) => Outcome::NameInHasura,
            None if has(&["operation"])
                && has(&["not found", "cannot be found"])
                && has(&[&self.wrong_name.to_lowercase()]) =>
            {
                Outcome::Name
            }
            None if has(&["mutation"]) && has(&["post", "get"]) => Outcome::Method,
            None => Outcome::Unclear(said(&answer)),
        }
    }
}

fn is_query(text: &str) -> bool {
    Summary::of(text).is_some_and(|summary| summary.kind.is_query())
}

/// Whether `id` looks like a SHA-256 and is not that of `text`.
fn is_edited(id: &str, text: &str) -> bool {
    looks_like_a_hash(id.rsplit([':', '~']).next().unwrap_or(id)) && !is_hash_of(id, text)
}

/// Sends the document once. An error that came with a response is returned as that response.
async fn send(executor: &HttpExecutor, method: &Method, name: &str, id: &str, text: &str) -> Result<Response, Error> {
    let executor = executor.clone().retries(0).queries_by_get(method == Method::GET);
    let answer = executor.execute(Request::ad_hoc(OperationType::Query, name, id, text)).await;
    answer.or_else(|error| error.response().cloned().ok_or(error))
}

fn refusal(response: &Response) -> Option<Refusal> {
    refusal::refusal(response.data(), response.errors())
}

fn said(answer: &Result<Response, Error>) -> String {
    let text =
        answer.as_ref().map_or_else(ToString::to_string, |response| response.errors().unwrap_or_default().to_owned());
    excerpt(&text, 300)
}
