//! What stays with an operation however a program serves it.
//!
//! `tests/interop/tests/guards.test.js` crosses each guard with each way in.

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering::SeqCst};
use std::time::Duration;

use mcp_codegen_checks::{guards, release_2};
use mcp_codegen_runtime::{
    Cache, Confirm, Executor, HttpExecutor, HttpOptions, Next, Request, Response, Server, Tools,
};
use serde_json::json;

use crate::support::mock::{Mock, ok};
use crate::support::project::{compile, load, reflecting};
use crate::support::{assert_has, call, call_by, connect, connect_http, listen, tool_names};

fn counting() -> (Arc<AtomicUsize>, impl Executor + Clone) {
    let count = Arc::new(AtomicUsize::new(0));
    let own = Arc::clone(&count);
    (count, move |_: Request| {
        std::future::ready(Response::from_value(&json!({ "data": { "n": own.fetch_add(1, SeqCst) } })))
    })
}

#[tokio::test]
async fn any_part_of_all_keeps_its_prompts_and_files() {
    let offered = async |tools: Tools| {
        let client = connect(reflecting(tools)).await;
        let prompts = client.list_all_prompts().await.unwrap().into_iter().map(|prompt| prompt.name);
        prompts.chain(client.list_all_resources().await.unwrap().into_iter().map(|file| file.uri)).collect::<Vec<_>>()
    };
    assert_eq!(offered(guards::ALL[1..].into()).await, ["tidy", "file:///tidy.md"]);
    // The prompt needs a tool that is not in this part.
    assert_eq!(offered(guards::ALL[1..2].into()).await, ["file:///tidy.md"]);
    let mixed = [guards::ALL, release_2::ALL].concat();
    assert_eq!(offered(mixed.as_slice().into()).await, ["tidy", "triage", "file:///tidy.md", "desk://rules"]);
    assert!(offered([guards::PURGE].into()).await.is_empty());
}

#[tokio::test]
async fn the_document_says_whether_a_tool_writes() {
    let operations = r#"query A @mcpTool @mcpResource(uri: "a://a") { a } mutation B @mcpTool { b }"#;
    let generated = compile("type Query { a: Int } type Mutation { b: Int }", operations).unwrap();
    let edited = |from: &str, to: &str| {
        Tools::from_json(&generated.tools_json().replace(from, to), &generated.persisted_documents_json())
    };
    let (count, executor) = counting();
    let server = Server::new(edited(r#""mutation","#, r#""query","#).unwrap(), executor).read_only(true);
    assert_has(&call(&server.build().unwrap(), "b", json!({})).await.unwrap_err(), &["no tool named"]);
    assert_eq!(count.load(SeqCst), 0);
    let [query, mutation] = [0, 1].map(|index| generated.catalog.operations[index].id.as_str());
    assert_has(&edited(query, mutation).unwrap_err().to_string(), &["resource `a` has a mutation"]);
}

#[tokio::test]
async fn a_tool_for_views_alone_does_not_exist_for_a_model() {
    let (count, executor) = counting();
    let server = || Server::new(guards::ALL, executor.clone());
    let client = connect(server().build().unwrap()).await;
    assert!(!tool_names(&client).await.contains(&"app_only".to_owned()));
    assert_has(&call_by(&client, "app_only", json!({})).await.unwrap_err(), &["List the tools"]);
    let searching = server().tool_search(true).build().unwrap();
    let found = call(&searching, "search_tools", json!({ "question": "app_only", "limit": 20 })).await.unwrap();
    let introduction = searching.tools().pop().unwrap().description.unwrap();
    assert!(found == "[]" && introduction.contains("The 13 tools") && !introduction.contains("only"), "{introduction}");
    assert_has(&call(&searching, "run_read_tool", json!({ "name": "app_only" })).await.unwrap_err(), &["no tool"]);
    assert!(searching.tools().iter().any(|tool| tool.name == "app_only"));
    assert!(!server().router::<()>(Default::default()).unwrap().has_route("app_only"));
    assert_eq!(count.load(SeqCst), 0);
}

#[tokio::test]
async fn new_tools_bring_the_guards_that_they_state_and_keep_the_others() {
    let (count, executor) = counting();
    let server = || Server::new(guards::ALL, executor.clone());
    let handler = server().build().unwrap();
    for (next, runs) in
        [(server().confirm(Confirm::Mutations), 0), (server(), 0), (server().confirm(Confirm::Marked), 1)]
    {
        handler.replace_tools(next).unwrap();
        assert_eq!((call(&handler, "purge", json!({})).await.is_ok(), count.load(SeqCst)), (runs == 1, runs));
    }
    assert_has(&handler.replace_tools(server().result_budget(1)).unwrap_err().to_string(), &["no room"]);
}

#[tokio::test]
async fn the_cache_is_keyed_on_the_headers_that_can_change_the_answer() {
    let tracing = ["cf-ray", "x-b3-traceid", "x-cloud-trace-context"];
    for (has_later_middleware, header, is_shared) in tracing
        .into_iter()
        .flat_map(|name| [(false, name, true), (true, name, true)])
        .chain([(false, "x-own-proxy-id", true), (true, "x-own-proxy-id", false)])
        .chain([(false, "x-tenant", false), (false, "authorization", false)])
    {
        let api = Mock::start(vec![ok(r#"{"data":{"rows":[]}}"#)]).await;
        let executor = HttpExecutor::new(&api.url).unwrap().forward_header("x-tenant").unwrap();
        let mut server = Server::new(guards::ALL, executor).middleware(Cache::new(Duration::from_secs(600)));
        if has_later_middleware {
            server = server.middleware(async |request: Request, next: Next| next.run(request).await);
        }
        let origin = listen(server, HttpOptions::new()).await;
        for value in ["one", "two"] {
            call_by(&connect_http(&origin, &[(header, value)]).await, "plain", json!({})).await.unwrap();
        }
        assert_eq!(api.bodies().len(), if is_shared { 1 } else { 2 }, "{header}");
    }
}

#[tokio::test]
async fn a_query_that_writes_is_never_answered_from_the_cache() {
    let generated = compile("type Query { n: Int }", "query Next @mcpTool(readOnly: false) { n }").unwrap();
    let server = Server::new(load(&generated), counting().1).middleware(Cache::new(Duration::from_secs(600)));
    let handler = server.build().unwrap();
    for expected in [r#"{"n":0}"#, r#"{"n":1}"#] {
        assert_eq!(call(&handler, "next", json!({})).await.unwrap(), expected);
    }
}
