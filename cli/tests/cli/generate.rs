//! `generate`, `init`, `list` and `scaffold`, and where settings come from.

use crate::{OPERATIONS, Project, SCHEMA};

const FILES: [&str; 3] = ["out/persisted-documents.json", "out/mcp-tools.json", "out/mcp_tools.rs"];

#[test]
fn outputs_are_left_untouched_when_unchanged_or_when_generation_fails() {
    let project = Project::new();
    assert_eq!(project.run("generate").is(0, &["Generated 2 tools"]).out, "");
    let state = || FILES.map(|name| (project.read(name), project.path(name).metadata().unwrap().modified().unwrap()));
    let before = state();
    assert!(before.iter().all(|(text, _)| !text.contains(project.0.path().to_str().unwrap())));
    project.write("ops/a.graphql", &format!("# Only layout.\n\n{}", OPERATIONS.replace(" { ", " {\r\n")));
    project.run("generate").is(0, &[]);
    project.write("ops/b.graphql", "query Bad @mcpTool { nope }");
    project.run("generate").is(1, &["ops/b.graphql:1:22"]);
    assert!(state() == before && project.path("out").read_dir().unwrap().count() == 3);
}

#[test]
fn a_file_that_cannot_be_written_leaves_the_others_as_they_were() {
    let project = Project::new();
    project.write("out/mcp_tools.rs/in-the-way", "");
    project.run("generate").is(1, &["cannot write", "mcp_tools.rs"]);
    assert_eq!(project.path("out").read_dir().unwrap().count(), 1);
}

#[test]
fn check_writes_nothing_and_says_what_is_stale() {
    let project = Project::new();
    project.run("generate --check").is(1, &["mcp-tools.json is missing"]);
    assert!(!project.path("out").exists());
    project.run("generate").is(0, &[]);
    project.write(FILES[1], &project.read(FILES[1]).replace('\n', "\r\n"));
    project.run("generate --check").is(0, &["up to date"]);
    let before = project.read(FILES[0]);
    project.write("ops/a.graphql", &OPERATIONS.replace("id name", "id name email"));
    project
        .run("generate --check")
        .is(1, &["persisted-documents.json is out of date", "`user.email` is newly exposed"]);
    assert_eq!(project.read(FILES[0]), before);
}

#[test]
fn wrong_usage_exits_with_2_and_bad_input_with_1() {
    let project = Project::empty();
    project.run("generate").is(2, &["--schema is needed"]);
    project.run("generate --nope").is(2, &[]);
    project.run("serve --schema a --operations b").is(2, &["--endpoint is needed"]);
    project.run("serve --endpoint http://127.0.0.1:1 --explore --send extension").is(2, &["cannot go with"]);
    project.run("call tool [").is(2, &["not a JSON object"]);
    assert!(!project.run("list --header s3cret").is(2, &["no colon"]).err.contains("s3cret"));
    project.run("generate --schema a --operations b --out c").is(1, &["`a` does not exist", "`b` does not exist"]);
    project.run("completions bash").is(0, &["--message-format"]);
}

#[test]
fn call_takes_its_tool_before_or_after_its_flags() {
    for line in ["call get_user {\"di\":1} --operations ops", "call --operations ops get_user {\"di\":1}"] {
        let run = Project::new().run(&format!("MCP_CODEGEN_ENDPOINT=http://127.0.0.1:1 {line}"));
        assert_eq!(run.is(1, &["Did you mean `id`?"]).out, "");
    }
}

#[test]
fn a_port_without_the_http_transport_is_pointed_out() {
    let run = Project::new().run("serve --endpoint http://127.0.0.1:1 --port 0");
    assert_eq!(run.is(0, &["only with --transport http", "on stdio"]).out, "");
}

#[test]
fn flags_beat_the_environment_which_beats_the_file() {
    let project = Project::new();
    project.write("mcp-codegen.toml", &format!("{}output-schemas = true\n", project.read("mcp-codegen.toml")));
    for (line, expected) in [
        ("generate", true),
        ("MCP_CODEGEN_OUTPUT_SCHEMAS=false generate", false),
        ("MCP_CODEGEN_OUTPUT_SCHEMAS=false generate --output-schemas", true),
        ("generate --output-schemas=false", false),
    ] {
        project.run(line).is(0, &[]);
        assert_eq!(project.read(FILES[1]).contains("outputSchema"), expected, "{line}");
    }
    project.run("MCP_CODEGEN_BUDGET=lots generate").is(1, &["MCP_CODEGEN_BUDGET"]);
    project.run("call get_user --endpoint http://127.0.0.1:1 --header A:${NOT_SET_HERE}").is(1, &["NOT_SET_HERE"]);
}

#[test]
fn diagnostics_come_as_json_or_as_workflow_commands() {
    let project = Project::new();
    project.write("ops/b,c.graphql", "query Bare @mcpTool { user { id } }");
    project
        .run("generate --message-format github")
        .is(0, &["::warning file=ops/b%2Cc.graphql,line=1,col=7::the tool `bare` has no description", "%0Aadd one"]);
    project.run("generate --deny-warnings").is(1, &["warnings are denied"]);
    project.write("ops/b,c.graphql", "query Bad @mcpTool { usr { id } }");
    let found = project.run("generate --message-format json").is(1, &[]).json();
    assert_eq!(
        (&found["severity"], &found["line"], &found["column"], &found["help"]),
        (&"error".into(), &1.into(), &22.into(), &"did you mean `user`?".into())
    );
}

#[test]
fn each_api_of_a_config_has_its_own_outputs_and_prefix() {
    let project = Project::new();
    let api = |name: &str| format!("[apis.{name}]\nschema = \"schema.graphql\"\noperations = \"ops\"\n");
    project.write("mcp-codegen.toml", &format!("out = \"out\"\n{}{}name-prefix = \"x.\"", api("one"), api("two")));
    project.run("generate").is(0, &[]);
    assert_eq!(project.read("out/one/mcp-tools.json"), project.read("out/two/mcp-tools.json"));
    project.run("list").is(0, &["one_get_user", "x.get_user", "4 tools"]);
    project.run("list --api tow").is(1, &["did you mean `two`?"]);
    project.run("list --header A:b").is(2, &["--api"]);
}

#[test]
fn init_gives_a_project_that_generates_and_overwrites_nothing() {
    let project = Project::empty();
    project.run("init").is(0, &["Wrote mcp-codegen.toml", "Wrote directives.graphql", "Next:"]);
    project.run("generate --deny-warnings").is(0, &["1 tool"]);
    project.run("init").is(1, &["exists already"]);

    let project = Project::empty();
    project.write("schema.graphql", SCHEMA);
    project.write("directives.graphql", "# Mine.");
    project.run("init --endpoint http://127.0.0.1:1/?key=s3cret").is(0, &["Kept  directives.graphql"]);
    assert!(project.read("schema.graphql") == SCHEMA && project.read("directives.graphql") == "# Mine.");
    assert!(!project.read("mcp-codegen.toml").contains("s3cret"));
}

#[test]
fn list_shows_tokens_and_suggests_only_for_a_cut_tool() {
    let project = Project::new();
    assert!(!project.run("list").is(0, &["get_user  query", "2 tools, about"]).out.contains("only"));
    project.write("ops/b.graphql", "query Find($f: Filter) @mcpTool(description: \"x\") { user(filter: $f) { id } }");
    project.run("list").is(0, &["$f", "@mcpToolVariable(only:"]);
}

#[test]
fn list_with_a_name_prints_that_tool_as_a_model_sees_it() {
    let project = Project::new();
    let expected = serde_json::json!({
        "name": "get_user",
        "description": "A user.",
        "inputSchema": { "type": "object", "properties": { "id": { "type": "string" } },
            "additionalProperties": false },
        "annotations": { "readOnlyHint": true, "destructiveHint": false, "idempotentHint": true },
    });
    for line in ["list get_user", "list get_user --operations ops", "list --operations ops get_user"] {
        assert_eq!(project.run(line).is(0, &[]).json(), expected, "{line}");
    }
    assert_eq!(project.run("list my_rename --name-prefix my_").is(0, &[]).json()["name"], "my_rename");
    project.run("list get_usr").is(1, &["did you mean `get_user`"]);
}

#[test]
fn scaffold_only_ever_appends_to_a_file() {
    let project = Project::new();
    project.run("scaffold --out api.graphql --include user").is(0, &["Wrote 1 operation"]);
    let edited = format!("\u{FEFF}{}", project.read("api.graphql").replace('\n', "\r\n"));
    project.write("api.graphql", &edited);
    project.write("schema.graphql", &SCHEMA.replace(", email: String", ""));
    project
        .run("scaffold --out api.graphql")
        .is(0, &["switched off", "query.hit", "To mend in api.graphql:", "`email`"]);
    assert!(
        project.read("api.graphql").starts_with(&edited)
            && !project.read("api.graphql").replace("\r\n", "").contains('\n')
    );
    for (name, text) in [("broken.graphql", "query {"), ("schema.graphql", SCHEMA)] {
        project.write(name, text);
        project.run(&format!("scaffold --out {name}")).is(1, &[name]);
        assert_eq!(project.read(name), text);
    }
}

#[test]
fn a_wrong_key_or_value_that_only_the_cli_reads_names_its_place_and_fix() {
    for (config, parts) in [
        ("[serve]\nprot = 1", ["mcp-codegen.toml:2:1", "did you mean `port`?"]),
        ("[serve.oauth]\nisuer = \"s3cret\"", ["mcp-codegen.toml:2:1", "did you mean `issuer`?"]),
        ("[apis.a]\nsend = \"qery\"", ["mcp-codegen.toml:2:8", "did you mean `query`?"]),
        ("endpoint = [\"s3cret\"]", ["mcp-codegen.toml:1:12", "expected a string"]),
    ] {
        let project = Project::empty();
        project.write("mcp-codegen.toml", config);
        assert!(!project.run("generate").is(1, &parts).err.contains("s3cret"));
    }
}
