//! What scaffolding selects, bounds and leaves out, on the conventions of several kinds of API.

use mcp_codegen::Scaffold;
use mcp_codegen_runtime::Tools;
use serde_json::{Value, json};

use crate::support::project::reflecting;
use crate::support::{assert_has, call};

fn documents(scaffold: Scaffold) -> String {
    let documents: Value = serde_json::from_str(&scaffold.generate().unwrap().persisted_documents_json()).unwrap();
    documents.as_object().unwrap().values().map(|text| text.as_str().unwrap()).collect::<Vec<_>>().join("\n")
}

fn tool(schema: &str, name: &str) -> Value {
    let generated = Scaffold::new(schema).mutations("all").generate().unwrap();
    let file: Value = serde_json::from_str(&generated.tools_json()).unwrap();
    file["tools"].as_array().unwrap().iter().find(|tool| tool["name"] == name).unwrap().clone()
}

#[test]
fn each_convention_of_paging_is_bounded_and_gives_the_means_to_go_on() {
    let types = "type Row { id: ID, name: String }
        type Page { rows: [Row], nextToken: String }
        type Wrapped { data: [Entity], meta: Meta }
        type Entity { id: ID, attributes: Fields }
        type Fields { title: String }
        type Meta { pagination: Counts }
        type Counts { total: Int, page: Int, pageSize: Int }
        type RowAggregate { count: Int, nodes: [Row] }
        type Owner { id: ID, notes(limit: Int, offset: Int): [Row], avatar(size: Int): String }
        input Paging { perPage: Int, page: Int }
        input Options { paginate: Paging, q: String }";
    for (field, expected) in [
        ("a(limit: Int): [Row]", "($limit:Int=20){a(limit:$limit){id name}}"),
        ("a(take: Float = 5): [Row]", "($take:Float=5)"),
        ("a(pageSize: Int = 5000): [Row]", "($pageSize:Int=20)"),
        ("a(first: Int, last: Int): [Row]", "{a(first:$first){"),
        ("a(limit: Int!, nextToken: String): Page", "{rows{id name}nextToken}"),
        ("a(limit: Int): Page", "{rows{id name}}"),
        ("a(options: Options): [Row]", "($options:Options={paginate:{perPage:20}})"),
        ("a(paging: Paging): Wrapped", "{data{id attributes{title}}meta{pagination{total page}}}"),
        ("a(limit: Int): RowAggregate", "($limit:Int){a(limit:$limit){count}}"),
        ("a(limit: Int): Int", "($limit:Int){"),
        ("a: Owner", "{id avatar notes(limit:$notes_limit offset:$notes_offset){id name}}"),
        ("a: [Owner]", "($nested_limit:Int!=5){a{id avatar notes(limit:$nested_limit){id name}}}"),
    ] {
        let squeezed = |text: &str| text.replace([' ', ','], "");
        let written = documents(Scaffold::new(format!("{types} type Query {{ {field} }}")));
        assert!(squeezed(&written).contains(&squeezed(expected)), "{field}: {written}");
    }
}

#[tokio::test]
async fn a_size_inside_an_input_is_sent_whatever_else_a_call_passes() {
    let schema = "type Row { id: ID } input Paging { start: Int, limit: Int, page: Int, pageSize: Int }
        input Search { term: String!, take: Int } input Options { paging: Paging, q: String }
        type Query { rows(options: Options): [Row], search(input: Search!): [Row] }";
    let generated = Scaffold::new(schema).max_page_size(50).generate().unwrap();
    let handler = reflecting(Tools::from_json(&generated.tools_json(), &generated.persisted_documents_json()).unwrap());
    for (tool, arguments, sent) in [
        ("rows", json!({}), r#""limit":20"#),
        ("rows", json!({ "options": { "q": "x" } }), r#""paging":{"limit":20}"#),
        ("rows", json!({ "options": { "paging": { "start": 40 } } }), r#""limit":20"#),
        ("rows", json!({ "options": { "paging": { "limit": 3 } } }), r#""limit":3"#),
        ("search", json!({ "input": { "term": "x" } }), r#""take":20"#),
    ] {
        assert_has(&call(&handler, tool, arguments).await.unwrap(), &[sent]);
    }
    for (paging, refusal) in [
        (json!({ "limit": 51 }), "at most 50"),
        (json!({ "limit": -1 }), "at least 1"),
        (json!({ "pageSize": 5 }), "unknown field"),
        (json!(null), "cannot be null"),
    ] {
        assert_has(&call(&handler, "rows", json!({ "options": { "paging": paging } })).await.unwrap_err(), &[refusal]);
    }
}

#[test]
fn a_price_comes_however_deep_and_a_wrapper_is_seen_through() {
    let schema = "type Query { basket: Basket }
        type Basket { id: ID, items: [Item], buyer: BuyerEdge }
        type Item { id: ID, quantity: Int, article: Article! }
        type Article { id: ID, name: String, pricing: Pricing }
        type Pricing { priceRange: Range } type Range { start: Taxed } type Taxed { gross: Sum }
        type Sum { value: Float, currency: String }
        type BuyerEdge { cursor: String, node: Buyer } type Buyer { id: ID, name: String }";
    assert_has(
        &documents(Scaffold::new(schema)),
        &["article{id name pricing{priceRange{start{gross{currency value}}}}}", "buyer{node{id name}}"],
    );
}

#[test]
fn credentials_are_left_out_and_reported_and_can_be_brought_back() {
    let schema = "scalar JwtToken type Query { me: User, apiKey: String, vault: Vault }
        type Vault { password: String } type ApiKey { id: ID, name: String, value: String }
        type User { id: ID, passwordHash: String, access_key: String, session: JwtToken, recoveryCodes: [String],
            tokenCount: Int, hasPassword: Boolean, publicKey: String, secretary: String, key: ApiKey }";
    let written = documents(Scaffold::new(schema));
    assert_has(&written, &["tokenCount", "hasPassword", "publicKey", "secretary", "key{id name}"]);
    let reported = Scaffold::new(schema).generate().unwrap().left_out().join("\n");
    for secret in ["passwordHash", "access_key", "session", "recoveryCodes", "value", "apiKey"] {
        assert!(!written.contains(secret), "{written}");
        assert_has(&reported, &[&format!(".{secret}: it holds a credential")]);
    }
    assert_has(&reported, &["query.vault: it gives nothing but credentials"]);
    assert_has(&documents(Scaffold::new(schema).keep("User.session").keep("apiKey")), &["session", "{apiKey}"]);
    assert_has(&Scaffold::new(schema).keep("User.sesion").generate().unwrap_err().to_string(), &["`User.session`"]);
}

#[test]
fn what_has_no_use_is_left_out_with_its_true_reason() {
    let schema = "type Query { query: Query!, nodeId: ID!, admin: Admin, note: Note, odd(x: Hid!): Int, old:
      Int @deprecated }
        input Hid @mcpHidden { a: Int } type Admin { user(id: ID!): Note } type Note { id: ID, nodeId: ID,
          text: String }
        type NoteEdge { cursor: String, node: Note } type NoteMutations { clear: Boolean }
        type Added { clientMutationId: String, query: Query, note: Note, noteEdge: NoteEdge }
        type Done { clientMutationId: String } type Mutation { add: Added, ping: Done, notes: NoteMutations }";
    let scaffold = || Scaffold::new(schema).mutations("all");
    assert_has(&documents(scaffold()), &["{add{note{id text}}}", "{ping{__typename}}", "{notes{clear}}"]);
    assert_has(
        &scaffold().generate().unwrap().left_out().join("\n"),
        &[
            "query.query: it serves a client library",
            "query.nodeId: it serves a client library",
            "Added.noteEdge: it serves a client library",
            "query.admin: it has no field to select",
            "query.odd: it is marked `@mcpHidden`, or needs what is",
            "query.old: it is deprecated",
            "mutation.notes: it only groups other mutations",
        ],
    );
}

#[test]
fn descriptions_hints_and_toolsets_come_from_what_a_field_takes_and_gives() {
    let schema = r#"type Book { id: ID, title: String } type Added { book: Book } input Where { title: String }
        type Query { book(isbn: ID!): Book, "Rows." books(limit: Int): [Book], "Rows." loans: [Book], version: Int }
        type Mutation { createBook(title: String!): Added, insertBook(onConflict: Boolean): Book, createRefund: Int,
            bookDelete(id: ID!): Boolean, updateBooks(where: Where): Int, sendReminder: Int }"#;
    for (name, description) in [
        ("book", "Get book by isbn. Gives its id and title."),
        ("books", "List books, a page at a time. Gives each one's id and title. Rows."),
        ("update_books", "Update books. Gives one Int. An empty `where` may match every row."),
    ] {
        assert_eq!(tool(schema, name)["description"], description);
    }
    for (name, destructive, idempotent, toolset) in [
        ("create_book", false, false, "book"),
        ("insert_book", true, false, "book"),
        ("create_refund", true, false, "general"),
        ("book_delete", true, true, "book"),
        ("update_books", true, false, "book"),
    ] {
        let tool = tool(schema, name);
        let hints = &tool["annotations"];
        assert_eq!([&hints["destructiveHint"], &hints["idempotentHint"]], [destructive, idempotent], "{name}");
        assert_eq!(tool["toolsets"], json!([toolset]), "{name}");
    }
    assert_eq!(tool(schema, "send_reminder")["annotations"]["openWorldHint"], true);
}

#[test]
fn a_name_or_an_amount_is_found_where_a_part_holds_it() {
    let types = "type Money { currencyCode: String!, centAmount: Int! } type UnitPrice { id: ID, value: Money! }
        type Line { id: ID!, name: String, price: UnitPrice } type Cart { id: ID!, lineItems: [Line!]! }
        type Variant { id: ID!, sku: String, prices: [UnitPrice!] } type Version { name: String, main: Variant! }
        type Versions { current: Version, staged: Version, published: Boolean! }
        type Product { id: ID!, key: String, version: Int, masterData: Versions! }
        type AggregationOption { label: String, value: String, count: Int }
        type Aggregation { label: String, count: Int, options: [AggregationOption] }";
    for (field, expected) in [
        ("a: Cart", "centAmount"),
        ("a: [Product]", "current{name"),
        ("a: Product", "centAmount"),
        ("a: [Aggregation]", "options{label value count}"),
    ] {
        let written = documents(Scaffold::new(format!("{types} type Query {{ {field} }}")));
        assert!(written.replace(" {", "{").replace("{ ", "{").replace(" }", "}").contains(expected), "{written}");
        assert!(!written.contains("staged"), "{written}");
    }
}

#[test]
fn a_credential_is_told_from_its_look_alike_by_the_word_or_the_field_beside_it() {
    let secrets = ["hash", "apiKeyIndex", "totpUri", "smtpPass", "secretAnswer", "passwordConfirmation", "databaseUrl"];
    let others = ["avatarUrl", "boardingPass", "answer", "orderConfirmation", "tokenIndex"];
    let fields = secrets.iter().chain(&others).map(|name| format!("{name}: String ")).collect::<String>();
    let written =
        documents(Scaffold::new(format!("type A {{ id: ID, salt: String, {fields} }} type Query {{ a: A }}")));
    assert!(secrets.iter().all(|name| !written.contains(name)), "{written}");
    assert_has(&written, &others);
    assert_has(&documents(Scaffold::new("type Commit { id: ID, hash: String } type Query { a: Commit }")), &["hash"]);
}

#[test]
fn a_toolset_is_not_named_after_what_a_result_merely_links_to() {
    let schema = "type Order { id: ID } type Customer { first: String, last: String, email: String, orders: [Order] }
        type Query { me: Customer }";
    assert_eq!(tool(schema, "me")["toolsets"], json!(["customer"]));
}

const EVENTS: &str = "type Pipeline { id: ID!, name: String } interface Logged { at: String, legacy: Int }
    type Start implements Logged { at: String, legacy: Int, pipelineName: String, stepName: String }
    type Stop implements Logged { at: String, legacy: Int, code: Int }
    type Run { id: ID!, name: String, note: String, size: Int, cost(unit: String!): Int, events: [Logged] }
    type Orphan { name: String } type Query { runs: [Run], pipeline: Pipeline }";

#[test]
fn an_omitted_field_is_in_no_document_under_any_of_its_types() {
    assert_has(&documents(Scaffold::new(EVENTS)), &["legacy"]);
    for pattern in ["Logged.legacy", "Start.legacy", "*.legacy"] {
        assert!(!documents(Scaffold::new(EVENTS).omit(pattern).keep("legacy")).contains("legacy"), "{pattern}");
    }
    let misspelt = Scaffold::new(EVENTS).omit("Run.noet").generate().unwrap_err().to_string();
    assert_has(&misspelt, &["`omit` names `Run.noet`", "Run.note"]);
}

#[test]
fn a_field_that_cannot_be_kept_is_reported_with_the_reason() {
    let warnings = |pattern| {
        let lines = Scaffold::new(EVENTS).keep(pattern).generate().unwrap().left_out();
        lines.into_iter().filter(|line| line.starts_with("warning")).collect::<String>()
    };
    assert_has(&warnings("Run.cost"), &["`keep` names Run.cost, which is not selected: it needs an argument"]);
    assert_has(&warnings("Orphan.name"), &["it lies in no tool's result"]);
    assert_eq!(["Run.note", "Start.at", "Query.runs"].map(warnings), ["", "", ""]);
}

#[test]
fn optional_parts_stop_at_their_limit() {
    let parts = |most| documents(Scaffold::new(EVENTS).lean(true).max_optional(most)).matches("@include").count();
    assert_eq!([0, 1, 2].map(parts), [0, 1, 2]);
}

#[test]
fn a_lean_member_gives_the_name_of_another_thing_only_on_request() {
    assert_has(
        &documents(Scaffold::new(EVENTS).lean(true)),
        &["{pipelineName@include(if:$with_pipelineName)stepName}"],
    );
}
