//! `verify` against gateways that ignore its guards, which no real one does on demand.

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering::SeqCst};

use axum::Json;
use axum::http::{Method, Uri};
use serde_json::{Map, Value, json};

use crate::{Project, Run};

#[derive(Clone, Copy, Default)]
struct Quirks {
    ignores_name: bool,
    refuses_get: bool,
    /// It fails every query for want of a variable, before it looks at the name.
    wants_variables: bool,
    wants_login: bool,
}

/// Gives the run, and how many mutations the gateway ran. It runs a mutation on a GET too.
fn verify(project: &Project, quirks: Quirks) -> (Run, usize) {
    project.run("generate").is(0, &[]);
    let documents: Map<String, Value> = serde_json::from_str(&project.read("out/persisted-documents.json")).unwrap();
    let mutations = Arc::new(AtomicUsize::new(0));
    let ran = Arc::clone(&mutations);
    let gateway = async move |method: Method, uri: Uri, body: String| {
        let request = format!("{uri}{body}");
        let error = |message: &str| Json(json!({ "errors": [{ "message": message }] }));
        match documents
            .iter()
            .find(|(id, _)| request.contains(*id))
            .map(|(_, text)| text.as_str().unwrap().starts_with("mutation"))
        {
            _ if quirks.wants_login => error("Not logged in"),
            _ if quirks.refuses_get && method == Method::GET => error("Use another method"),
            None if request.contains("documentId") => error("PersistedQueryNotFound"),
            None => error("PersistedQueryOnly"),
            Some(false) if quirks.wants_variables => error("Variable \"$id\" was not provided to the operation"),
            Some(_) if !quirks.ignores_name => error("Unknown operation named \"x\""),
            Some(is_mutation) => Json(json!({ "data": { "ran": ran.fetch_add(usize::from(is_mutation), SeqCst) } })),
        }
    };
    let runtime = tokio::runtime::Runtime::new().unwrap();
    let listener = runtime.block_on(tokio::net::TcpListener::bind("127.0.0.1:0")).unwrap();
    let address = listener.local_addr().unwrap();
    runtime.spawn(axum::serve(listener, axum::Router::new().fallback(gateway)).into_future());
    (project.run(&format!("verify --endpoint http://{address} --send document-id out")), mutations.load(SeqCst))
}

#[test]
fn no_mutation_runs_whatever_the_gateway_ignores() {
    let careless = Quirks { ignores_name: true, ..Quirks::default() };
    for (quirks, code, says) in [
        (Quirks::default(), 0, "2 registered, 0 not registered, 0 unknown"),
        (careless, 1, "ignores the operation's name"),
        (Quirks { wants_variables: true, ..careless }, 1, "ignores the operation's name"),
        (Quirks { refuses_get: true, ..careless }, 1, "takes no GET"),
        (Quirks { wants_login: true, ..careless }, 1, "free-form queries: cannot tell"),
    ] {
        let (run, mutations) = verify(&Project::new(), quirks);
        run.is(code, &[says]);
        assert_eq!(mutations, 0, "{says}");
    }
    let only_mutations = Project::new();
    only_mutations.write("ops/a.graphql", "mutation M @mcpTool { rename { id } }");
    let (run, mutations) = verify(&only_mutations, careless);
    run.is(1, &["cannot tell", "no registered query"]);
    assert_eq!(mutations, 0);
}
