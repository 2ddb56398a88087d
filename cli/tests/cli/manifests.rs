//! `export` and `validate`.

use serde_json::{Value, json};

use crate::{OPERATIONS, Project, SCHEMA};

fn two_releases() -> Project {
    let project = Project::new();
    project.run("generate --out old").is(0, &[]);
    project.write("ops/a.graphql", &OPERATIONS.replace("id name", "id"));
    project.run("generate").is(0, &[]);
    project
}

#[test]
fn each_format_has_the_shape_that_its_gateway_takes() {
    let project = two_releases();
    let flat = project.run("export --format flat out").is(0, &[]);
    assert_eq!(flat.out, project.read("out/persisted-documents.json"));
    let documents = flat.json();
    let (id, text) =
        documents.as_object().unwrap().iter().find(|(_, text)| text.as_str().unwrap().starts_with("mutation")).unwrap();
    let has = |list: &Value, entry: Value| list.as_array().unwrap().contains(&entry);
    let apollo = project.run("export --format apollo out").json();
    assert_eq!((&apollo["format"], &apollo["version"]), (&json!("apollo-persisted-query-manifest"), &json!(1)));
    assert!(has(&apollo["operations"], json!({ "id": id, "name": "Rename", "type": "mutation", "body": text })));
    let hasura = project.run("export --format hasura out").json();
    assert!(
        hasura["type"] == "create_query_collection"
            && has(&hasura["args"]["definition"]["queries"], json!({ "name": id, "query": text }))
    );
    project.run("export --format files out").is(2, &["--out"]);
    project.run("export --format files --out files out").is(0, &[]);
    assert_eq!(project.read(&format!("files/{id}.graphql")), *text);
    assert_eq!(project.run("export --format flat --id-prefix sha256: out").json()[format!("sha256:{id}")], *text);
}

#[test]
fn merging_keeps_an_earlier_release_from_any_format() {
    let project = two_releases();
    let expected = project.run("export --format flat --merge old out").json();
    assert_eq!(expected.as_object().unwrap().len(), 3);
    for format in ["flat", "apollo", "hasura", "files"] {
        project.run(&format!("export --format {format} --out {format} old")).is(0, &[]);
        assert_eq!(project.run(&format!("export --format flat --merge {format} out")).json(), expected, "{format}");
    }
}

#[test]
fn one_id_with_two_texts_or_an_id_that_is_a_path_is_an_error() {
    let project = two_releases();
    project.write("edited.json", &project.read("out/persisted-documents.json").replace("{id}", "{email}"));
    project.run("export --format flat --merge edited.json out").is(1, &["two different texts"]);
    project.run("export --format flat edited.json").is(1, &["not the SHA-256"]);
    project.write("twice.json", r#"{"a": "{ hit { __typename } }", "a": "{ user { id } }"}"#);
    project.run("validate twice.json").is(1, &["two different texts"]);
    project.write("path.json", r#"{"../escaped": "{ user { id } }"}"#);
    project.run("export --format files --out files --merge path.json out").is(1, &["cannot be a file's name"]);
    assert!(!project.path("escaped.graphql").exists() && !project.path("files").exists());
}

#[test]
fn validate_names_the_deployed_operation_that_a_schema_breaks() {
    let project = two_releases();
    project.run("export --format apollo --out apollo.json old").is(0, &[]);
    project.write("theirs.json", r#"{"da39a3ee": "query GetUser {\n  user { ...F }\n}\nfragment F on User { name }"}"#);
    project.write("next.graphql", &SCHEMA.replace("id: ID!, name:", "id: ID!, names:"));
    for manifest in ["old", "old/persisted-documents.json", "apollo.json", "theirs.json"] {
        project.run(&format!("validate --schema schema.graphql {manifest}")).is(0, &["supports all"]);
        project
            .run(&format!("validate {manifest} --schema next.graphql"))
            .is(1, &["query GetUser (", "did you mean `names`?", "breaks 1 of"]);
    }
    project.run("validate out/mcp-tools.json").is(1, &["is not a manifest"]);
}
