//! The shop's binary, as an assistant and as a stranger meet it.
#![allow(clippy::unwrap_used, clippy::indexing_slicing, reason = "test helpers")]

use std::process::Stdio;

use rmcp::ServiceExt;
use rmcp::model::CallToolRequestParams;
use rmcp::service::{RoleClient, RunningService};
use rmcp::transport::StreamableHttpClientTransport;
use serde_json::{Value, json};
use tokio::io::{AsyncBufReadExt, BufReader};
use tokio::process::{Child, Command};

fn shop(arguments: &[&str]) -> Child {
    let mut command = Command::new(env!("CARGO_BIN_EXE_shop"));
    command
        .args(arguments)
        .env("PORT", "0")
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .kill_on_drop(true)
        .spawn()
        .unwrap()
}

/// The first URL on the shop's standard error that ends in `path`.
async fn announced(shop: &mut Child, path: &str) -> String {
    let mut lines = BufReader::new(shop.stderr.as_mut().unwrap()).lines();
    loop {
        let line = lines.next_line().await.unwrap().unwrap();
        if let Some(url) = line.split([' ', ',']).find(|word| word.ends_with(path)) {
            return url.to_owned();
        }
    }
}

async fn fill_the_cart(client: RunningService<RoleClient, ()>) {
    let names: Vec<_> = client.list_all_tools().await.unwrap().into_iter().map(|tool| tool.name).collect();
    assert_eq!(names, ["add_to_cart", "get_cart", "get_product", "remove_from_cart", "search_products"]);
    let call = async |tool: &'static str, arguments: Value| {
        let result = client
            .call_tool(CallToolRequestParams::new(tool).with_arguments(serde_json::from_value(arguments).unwrap()))
            .await
            .unwrap();
        result.structured_content.ok_or_else(|| result.content[0].as_text().unwrap().text.clone())
    };
    let teas = json!({
        "filter": { "category": "TEA", "inStock": true },
        "order": "CHEAPEST_FIRST",
        "select": ["products.id"],
    });
    assert_eq!(call("search_products", teas).await, Ok(json!({ "products": [{ "id": "sencha" }, { "id": "assam" }] })));
    assert_eq!(
        call("get_product", json!({ "id": "kettle" })).await.unwrap()["product"]["stock"],
        4,
        "the excluded operation restocked it"
    );
    call("add_to_cart", json!({ "productId": "sencha", "quantity": 2 })).await.unwrap();
    call("add_to_cart", json!({ "productId": "kettle" })).await.unwrap();
    assert_eq!(call("get_cart", json!({})).await.unwrap()["cart"]["totalCents"], 2 * 950 + 5900);
    assert_eq!(
        call("remove_from_cart", json!({ "productId": "kettle" })).await.unwrap()["removeFromCart"]["totalCents"],
        1900
    );
    assert!(call("add_to_cart", json!({ "productId": "oolong" })).await.unwrap_err().contains("only 0"));
    assert!(call("restock", json!({})).await.unwrap_err().contains("no tool"));
}

#[tokio::test]
async fn a_client_shops_over_stdio_and_its_leaving_ends_the_process() {
    let mut shop = shop(&["--stdio"]);
    fill_the_cart(().serve((shop.stdout.take().unwrap(), shop.stdin.take().unwrap())).await.unwrap()).await;
    assert!(shop.wait().await.unwrap().success());
}

#[tokio::test]
async fn a_client_shops_over_http() {
    let mut shop = shop(&[]);
    fill_the_cart(().serve(StreamableHttpClientTransport::from_uri(announced(&mut shop, "/mcp").await)).await.unwrap())
        .await;
}

#[tokio::test]
async fn the_backend_refuses_a_free_form_query_and_an_unknown_id() {
    let mut shop = shop(&[]);
    let api = announced(&mut shop, "/graphql").await;
    for (request, refusal) in [
        (json!({ "query": "{ cart { totalCents } }" }), "PersistedQueryOnly"),
        (
            json!({ "extensions": { "persistedQuery": { "version": 1, "sha256Hash": "0".repeat(64) } } }),
            "PersistedQueryNotFound",
        ),
    ] {
        let reply: Value = reqwest::Client::new().post(&api).json(&request).send().await.unwrap().json().await.unwrap();
        assert_eq!((&reply["data"], &reply["errors"][0]["message"]), (&Value::Null, &json!(refusal)));
    }
}
