use std::fmt::Write;

use serde_json::{Value, json};

use super::Oversized;
use super::cut::Cutter;
use super::fit::fits;
use super::origin::Origin;
use super::tokens::{TOKEN, cost};
use crate::testing::{api, call, fields, golden, tools};
use crate::{Context, CustomTool, Server};

fn rows(count: u64) -> Vec<Value> {
    (0..count).map(|index| json!({ "id": index, "name": "word ".repeat(index as usize % 7) })).collect()
}

fn edges(count: u64) -> Vec<Value> {
    rows(count).into_iter().map(|node| json!({ "c": format!("at{}", node["id"]), "node": node })).collect()
}

fn prose(words: usize) -> String {
    "some more text ".repeat(words / 3)
}

/// A name, the document, its variables, the call's arguments, and the response to a request's variables.
type Case = (&'static str, &'static str, &'static str, Value, fn(&Value) -> Value);

fn cases() -> Vec<Case> {
    let (none, page) = (json!({}), "n:Int=200 c:String");
    vec![
        (
            "edges with cursors",
            "{l(first:$n after:$c){edges{c:cursor ...F}nodes{id}info:pageInfo{endCursor hasNextPage hasPreviousPage}}}
             fragment F on E{...on E{node{id}}}",
            page,
            none.clone(),
            |_| {
                json!({ "l": { "edges": edges(200), "nodes": rows(200),
                "info": { "endCursor": "end", "hasNextPage": false, "hasPreviousPage": false } } })
            },
        ),
        (
            "backward",
            "{l(last:$n before:$c){edges{c:cursor node{id}}pageInfo{startCursor endCursor hasPreviousPage isLast}}}",
            page,
            none.clone(),
            |_| {
                json!({ "l": { "edges": edges(200),
                "pageInfo": { "startCursor": "start", "endCursor": "end",
                    "hasPreviousPage": false, "isLast": true } } })
            },
        ),
        (
            "backward, with long items",
            "{l(last:9){text}}",
            "",
            none.clone(),
            |_| json!({ "l": [{ "text": prose(3000) }, { "text": prose(3000) }, { "text": "last" }] }),
        ),
        (
            "a shorter page",
            "query A($n:Int@x){l(first:$n after:$c big:9223372036854775808 odd:1e05){nodes{id}pageInfo{endCursor}}}",
            page,
            none.clone(),
            |variables| {
                let count = variables["n"].as_u64().unwrap_or(200);
                json!({ "l": { "nodes": rows(count), "pageInfo": { "endCursor": format!("after{count}") } } })
            },
        ),
        (
            "an API that ignores the size",
            "{l(first:$n after:$c){nodes{id}meta{paging{next}}}}",
            page,
            json!({ "c": "own" }),
            |_| json!({ "l": { "nodes": rows(200), "meta": { "paging": { "next": "far" } } } }),
        ),
        (
            "an offset in an object",
            "{l(page:$p where:{after:$c}){items{id}isLast nextOffset}}",
            "p:Page c:String",
            json!({ "p": { "offset": 40 } }),
            |_| json!({ "l": { "items": rows(200), "isLast": true, "nextOffset": 240 } }),
        ),
        (
            "a cursor and an offset",
            "{l(o:[{first:$n}]after:$c skip:$k){edges{c:cursor}}}",
            "n:Int c:String k:Int",
            json!({ "k": 3 }),
            |_| json!({ "l": { "edges": edges(200) } }),
        ),
        (
            "one size for two lists",
            "{a(limit:$n offset:$k){id}b(limit:$n){id}c(limit:$m){id}}",
            "n:Int m:Int k:Int",
            none.clone(),
            |_| json!({ "a": rows(200), "b": edges(200), "c": rows(300) }),
        ),
        (
            "numbered pages",
            "{l(perPage:$n page:$k cursor:$c){rows{id}nextCursor}}",
            "n:Int k:Int c:String",
            none.clone(),
            |_| json!({ "l": { "rows": rows(200), "nextCursor": "x" } }),
        ),
        (
            "facets beside a page",
            "{l(first:$n){nodes{id}facets{id}hasMore}m(first:$n){tags{id}}}",
            "n:Int=2",
            none.clone(),
            |_| json!({ "l": { "nodes": rows(2), "facets": rows(200), "hasMore": false }, "m": { "tags": rows(200) } }),
        ),
        (
            "a page under its own name",
            "{l(first:$n){books{id}hasMore inner(first:1){hasMore}other{ids hasMore}}}",
            "n:Int=200",
            none.clone(),
            |_| {
                json!({ "l": { "books": rows(200), "hasMore": false,
                "inner": { "hasMore": false }, "other": { "ids": [1], "hasMore": false } } })
            },
        ),
        (
            "no paging",
            "{push{after commits{id}hasMore}}",
            "",
            none.clone(),
            |_| json!({ "push": { "after": "sha", "commits": rows(200), "hasMore": false } }),
        ),
        (
            "lists in items",
            "{l{cursor node{tags(first:$n){id}}}}",
            "n:Int",
            none.clone(),
            |_| json!({ "l": vec![json!({ "cursor": "own", "node": { "tags": rows(300) } }); 6] }),
        ),
        (
            "one item of twice the room",
            "{l{text}}",
            "",
            none.clone(),
            |_| json!({ "l": [{ "text": prose(900) }, { "text": "next" }] }),
        ),
        (
            "a document that cannot be read",
            "{l(first:$n)...F(a:1)}",
            "n:Int",
            none.clone(),
            |_| json!({ "l": rows(200) }),
        ),
        ("numbers", "{l}", "", none.clone(), |_| json!({ "l": (0..2000).collect::<Vec<_>>() })),
        ("strings", "{id a:nextToken b c d e f g}", "", none.clone(), |_| {
            let (long, id) = (prose(3000), "a".repeat(300));
            json!({ "id": id, "a": id, "b": long, "c": "é\n\u{1}".repeat(999),
                "d": long, "e": long, "f": long, "g": "a".repeat(62) })
        }),
        (
            "a map in a JSON scalar",
            "{map}",
            "",
            none.clone(),
            |_| json!({ "map": (0..200).map(|index| (format!("key{index:03}"), prose(6))).collect::<Value>() }),
        ),
        (
            "an object in a JSON scalar",
            "{few long}",
            "",
            none.clone(),
            |_| json!({ "few": { "a": prose(3000), "b": 1 }, "long": { "a": 1, "k".repeat(257): prose(3000) } }),
        ),
        ("a mutation", "mutation{l(first:$n after:$c){nodes{id text}pageInfo{endCursor}}}", page, none.clone(), |_| {
            json!({ "l": { "nodes": vec![json!({ "id": 1, "text": prose(300) }); 30],
                "pageInfo": { "endCursor": "end" } } })
        }),
        (
            "an error",
            "{l:list(first:$n){id}}",
            "n:Int",
            none,
            |_| json!({ "errors": [{ "message": prose(3000) }], "data": { "l": rows(200) } }),
        ),
    ]
}

/// The start and the end of a long line.
fn ends(line: &str) -> String {
    let all: Vec<char> = line.chars().collect();
    if all.len() <= 260 {
        line.to_owned()
    } else {
        all[..90].iter().chain(&[' ', '…', ' ']).chain(&all[all.len() - 160..]).collect()
    }
}

#[tokio::test]
async fn a_result_fits_its_budget_and_says_how_to_go_on() {
    let mut text = String::new();
    for (name, document, variables, arguments, answer) in cases() {
        let types = json!({ "Page": { "kind": "object", "fields": fields("limit:Int=200 offset:Int") } });
        let mut lengths = Vec::new();
        for budget in (500..=1100).step_by(67) {
            let all = tools(types.clone(), &[("t", document, json!({ "arguments": fields(variables) }))]);
            let (executor, sent) = api(move |variables| match answer(variables) {
                whole if whole.get("errors").is_some() => whole,
                data => json!({ "data": data }),
            });
            let handler = Server::new(all, executor).result_budget(budget).build().unwrap();
            let said = call(&handler, Context::local(), "t", arguments.clone()).await;
            let shown = said.trim_start_matches("graphql_error: ");
            assert!(serde_json::from_str::<Value>(shown.lines().next().unwrap()).is_ok(), "{name}: {said}");
            assert!(cost(shown) <= (budget + 1) * TOKEN, "{name} is over {budget}: {said}");
            if lengths.is_empty() {
                let lines: Vec<String> = said.lines().map(ends).collect();
                writeln!(text, "# {name}\nsent: {}\n{}", json!(*sent.lock().unwrap()), lines.join("\n")).unwrap();
            }
            lengths.push(said.len());
        }
        writeln!(text, "bytes as the budget grows: {lengths:?}\n").unwrap();
    }
    golden("result_budget/cuts.golden.txt", &text);
}

#[tokio::test]
async fn any_text_of_a_custom_tool_is_cut_and_a_tools_own_budget_wins() {
    let echo = CustomTool::new("echo", "", async |arguments, _| Ok(arguments["text"].as_str().unwrap().to_owned()));
    let all = tools(json!({}), &[("own", "{l}", json!({ "resultBudget": 5000 }))]);
    let server = Server::new(all, api(|_| json!({ "data": { "l": rows(200) } })).0);
    let handler = server.tool(echo.argument("text", "String!", "").read_only(true)).result_budget(500).build().unwrap();
    assert_eq!(call(&handler, Context::local(), "own", json!({})).await, json!({ "l": rows(200) }).to_string());
    let emoji = format!(r#"["{}"]"#, r"\ud83d\ude00".repeat(999));
    let deep = format!("{}{}{}", "[".repeat(130), json!(prose(3000)), "]".repeat(130));
    let mut text = String::new();
    let remarked = format!("{:#}\n{}", json!(rows(200)), prose(57));
    for given in [prose(9), prose(3000), remarked, format!("[1] {}", prose(3000)), emoji, deep] {
        let said = call(&handler, Context::local(), "echo", json!({ "text": given })).await;
        writeln!(text, "{}\n", said.lines().map(ends).collect::<Vec<_>>().join("\n")).unwrap();
    }
    golden("result_budget/texts.golden.txt", &text);
    assert!(Server::new(tools(json!({}), &[]), api(Value::clone).0).result_budget(499).build().is_err());
}

#[test]
fn a_text_fits_from_the_budget_of_its_full_count_on() {
    let dense = "9f 3c 7a 1e ".repeat(1000);
    for text in [prose(30), prose(9000), json!(rows(2000)).to_string(), prose(3000) + &dense, dense + &prose(3000)] {
        let tokens = cost(&text).div_ceil(TOKEN);
        assert_eq!(
            [tokens / 2, tokens - 1, tokens, tokens * 2].map(|budget| fits(&text, budget)),
            [false, false, true, true]
        );
    }
}

fn cut(json: &str, room: usize) -> String {
    let (arguments, outline) = (&Default::default(), &Default::default());
    Cutter::new(&Origin { tool: None, arguments, outline, is_mutation: false, is_error: false, advice: None })
        .fit(json, room)
}

#[test]
fn the_first_item_is_shown_in_part_wherever_it_does_not_fit_whole() {
    let item = json!({ "text": prose(150) }).to_string();
    let (list, cost) = (format!("[{item},{item}]"), cost(&item));
    for room in cost / 2 + 1..cost + TOKEN + 1 {
        assert!(cut(&list, room).starts_with(r#"[{"text":"some more"#), "{room}");
    }
}

#[test]
fn an_object_loses_members_only_past_the_limits_on_keys_and_depth() {
    let keyed = |length: usize| json!({ "a": prose(900), "k".repeat(length): 1 }).to_string();
    assert!(cut(&keyed(256), 300 * TOKEN).ends_with("k\":1}"));
    assert_eq!(cut(&keyed(257), 300 * TOKEN), "{}");
    let deep = |levels: usize| format!("{}{}{}", r#"{"a":"#.repeat(levels), json!(prose(9000)), "}".repeat(levels));
    assert_eq!([129, 130].map(|levels| cut(&deep(levels), 900 * TOKEN).contains("some more")), [true, false]);
}

#[tokio::test]
async fn without_a_budget_only_a_result_that_is_both_long_and_costly_is_logged() {
    for (text, is_logged) in [("1,".repeat(30_000), false), ("1,".repeat(30_000) + "1", true), (prose(13_500), false)] {
        let tool = CustomTool::new("long", "", move |_, _| std::future::ready(Ok(text.clone())));
        let handler = Server::new(tools(json!({}), &[]), api(Value::clone).0).tool(tool).build().unwrap();
        call(&handler, Context::local(), "long", json!({})).await;
        assert_eq!(handler.routes().parts.get::<Oversized>().unwrap().0.lock().unwrap().contains("long"), is_logged);
    }
}

/// The answer to one call of a tool with these variables, at the least budget.
async fn answer_of(document: &str, entry: Value, answer: fn(&Value) -> Value) -> String {
    let all = tools(json!({}), &[("t", document, entry)]);
    let handler = Server::new(all, api(move |variables| json!({ "data": answer(variables) })).0).result_budget(500);
    call(&handler.build().unwrap(), Context::local(), "t", json!({})).await
}

#[tokio::test]
async fn under_an_output_schema_a_lost_cursor_keeps_its_type() {
    let page =
        |_: &Value| json!({ "l": { "nodes": rows(200), "endCursor": "end", "nextOffset": 200, "nextToken": null } });
    let said =
        answer_of("{l(first:9){nodes{id}endCursor nextOffset nextToken}}", json!({ "outputSchema": {} }), page).await;
    assert!(said.starts_with(r#"{"l":{"endCursor":"","nextOffset":36,"nextToken":null,"#), "{said}");
    assert!(said.contains("the first 36 of"), "{said}");
    assert!(said.ends_with("Its page size is fixed, so ask for less."), "{said}");
}

#[tokio::test]
async fn a_mutation_is_never_told_to_call_again() {
    let entry = json!({ "arguments": fields("n:Int") });
    let said = answer_of("mutation{l(first:$n){id}}", entry, |_| json!({ "l": rows(200) })).await;
    assert!(said.contains("do not repeat it") && said.ends_with("of 200 items are shown."), "{said}");
}

#[tokio::test]
async fn a_shorter_page_for_two_lists_has_the_size_of_the_shorter() {
    let document = "{a(first:$n after:$c){nodes{id}endCursor}b(first:$n){id}}";
    let said = answer_of(document, json!({ "arguments": fields("n:Int c:String") }), |variables| {
        let count = variables["n"].as_u64().unwrap_or(200);
        json!({ "a": { "nodes": rows(count), "endCursor": "end" }, "b": edges(count) })
    })
    .await;
    let shown: Value = serde_json::from_str(said.lines().next().unwrap()).unwrap();
    let count = shown["a"]["nodes"].as_array().unwrap().len();
    assert!(said.contains(&format!("a.nodes: the first {count} of 200")), "{said}");
    assert!(said.contains(&format!(r#"{{"c":"end","n":{count}}}"#)), "{said}");
}
