//! Says what in an issuer's metadata will keep MCP clients from signing in.

use serde_json::Value;

use super::issuer::Issuer;

pub(super) async fn warn_of(issuer: Issuer) {
    let faults = match issuer.metadata("issuer").await {
        Ok(metadata) => obstacles(&issuer.name, &metadata),
        Err(cause) => vec![format!("clients will not find where to sign in: {cause}")],
    };
    for fault in faults {
        tracing::warn!(target: "mcp_codegen::auth", issuer = issuer.name, "{fault}; see docs/sign-in.md");
    }
}

fn obstacles(name: &str, metadata: &Value) -> Vec<String> {
    let has = |key: &str| metadata.get(key).is_some_and(|value| value.is_string() || *value == true);
    let lists = |key: &str, item: &str| Some(metadata.get(key)?.as_array()?.iter().any(|own| own == item));
    let all = [
        (
            metadata.get("issuer").is_some_and(|own| own != name),
            "the issuer's own name differs by a final `/`, and a strict client stops at that; copy it to the letter",
        ),
        (
            !has("authorization_endpoint")
                || !has("token_endpoint")
                || lists("grant_types_supported", "authorization_code") == Some(false),
            "its metadata offers no authorization code flow, so no person can sign in through a client",
        ),
        (
            lists("code_challenge_methods_supported", "S256") != Some(true),
            "its metadata does not list S256 in code_challenge_methods_supported, and MCP tells clients to stop there",
        ),
        (
            !has("registration_endpoint") && !has("client_id_metadata_document_supported"),
            "it takes neither dynamic registration nor a URL as a client's id, so each client must be registered there",
        ),
    ];
    all.into_iter().filter(|(is_so, _)| *is_so).map(|(_, fault)| fault.to_owned()).collect()
}
