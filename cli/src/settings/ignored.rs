//! Warns about each setting that has no effect in the mode that the command runs in.

use mcp_codegen_compiler::{Config, Diagnostic, Warning};

use super::Settings;
use crate::args::ApiArgs;
use crate::config::{Connection, ServeConfig, TransportConfig};
use crate::{faults, output};

/// What is noted while the settings are read, to tell later which of them have no effect.
#[derive(Default)]
pub(super) struct Ignored {
    of_no_api: Vec<Diagnostic>,
    /// Whether every API that shares the `[tools]` tables at the top of the file is in use.
    sees_all_apis: bool,
    /// Whether `ca-file` is set where no API gets it.
    has_spare_ca: bool,
    source_flags: Vec<&'static str>,
    scaffold_flags: Vec<&'static str>,
}

fn given<const N: usize>(all: [(&'static str, bool); N]) -> Vec<&'static str> {
    all.into_iter().filter_map(|(name, is_given)| is_given.then_some(name)).collect()
}

impl Ignored {
    pub fn new(ApiArgs { schema, generation, scaffold, .. }: &ApiArgs) -> Self {
        Self {
            source_flags: given([
                ("--schema", !schema.schema.is_empty()),
                ("--operations", !generation.operations.is_empty()),
            ]),
            scaffold_flags: given([
                ("--depth", scaffold.depth.is_some()),
                ("--max-fields", scaffold.max_fields.is_some()),
                ("--max-page-size", scaffold.max_page_size.is_some()),
                ("--keep", !scaffold.keep.is_empty()),
                ("--omit", !scaffold.omit.is_empty()),
                ("--max-optional", scaffold.max_optional.is_some()),
                ("--nested", scaffold.nested),
                ("--lean", scaffold.lean.is_some()),
                ("--mutations", !scaffold.mutations.is_empty()),
            ]),
            ..Self::default()
        }
    }

    /// Notes the top-level keys that have no effect because only the APIs under `[apis]` are in use.
    pub fn beside_apis(&mut self, top: &Config, connection: &Connection, sees_all_apis: bool) {
        self.of_no_api = top.keys_of_no_api(&[
            ("send", connection.send.is_some()),
            ("id-prefix", connection.id_prefix.is_some()),
            ("headers", !connection.headers.is_empty()),
            ("forward-headers", !connection.forward_headers.is_empty()),
            ("client-certificate", connection.client_certificate.is_some()),
            ("client-key", connection.client_key.is_some()),
            ("credentials", connection.credentials.is_some()),
        ]);
        (self.sees_all_apis, self.has_spare_ca) = (sees_all_apis, top.has_only_apis() && connection.ca_file.is_some());
    }
}

impl Settings {
    /// Warns after compiling, and returns how many warnings it printed. `idle_tables` has an entry for each API.
    pub fn warn_of_compiled(&self, idle_tables: &[Vec<Diagnostic>]) -> usize {
        let mut found = self.ignored.of_no_api.clone();
        if let [first, others @ ..] = idle_tables
            && self.ignored.sees_all_apis
            && idle_tables.len() == self.apis.len()
        {
            found.extend(first.iter().filter(|idle| others.iter().all(|other| other.contains(idle))).cloned());
        }
        if self.apis.iter().all(|api| !api.config.operations.is_empty()) {
            found.extend(faults::no_effect(&self.ignored.scaffold_flags, "where no operations are named"));
        }
        self.warn(found)
    }

    /// Warns when tools come from generated files. `stale` has a warning for each file made with other settings.
    pub fn warn_of_generated(&self, stale: Vec<Diagnostic>) {
        let flags = [self.ignored.source_flags.as_slice(), &self.ignored.scaffold_flags].concat();
        let flags = faults::no_effect(&flags, "to compiling, and the files are generated already");
        self.warn(self.ignored.of_no_api.iter().cloned().chain(flags).chain(stale).collect());
    }

    /// Warns about each setting of `serve` that needs another setting which is off.
    pub fn warn_of_serving(&self, has_telemetry: bool) {
        let (own, oauth): (&ServeConfig, _) = (&self.serve, &self.serve.oauth);
        let is_http = own.transport == Some(TransportConfig::Http);
        let for_http = given([
            // One config often serves both ways, and then `--transport stdio` is meant to set its address aside.
            ("host", own.host.is_some() && own.transport.is_none()),
            ("port", own.port.is_some() && own.transport.is_none()),
            ("oauth", !oauth.issuer.is_empty() || oauth.resource.is_some()),
            ("allow-hosts", !own.allow_hosts.is_empty()),
            ("allow-origins", !own.allow_origins.is_empty()),
            ("allow-unauthenticated", own.allow_unauthenticated),
            ("sessions", own.sessions),
            ("max-connections", own.max_connections.is_some()),
            ("metrics", own.metrics == Some(true)),
            ("forward-headers", self.apis.iter().any(|api| !api.connection.forward_headers.is_empty())),
        ]);
        let for_oauth = given([
            ("oauth.scopes", !oauth.scopes.is_empty()),
            ("oauth.scope-claims", !oauth.scope_claims.is_empty()),
            ("oauth.client-ids", !oauth.client_ids.is_empty()),
            ("oauth.step-up", oauth.step_up),
            ("oauth.implies", !oauth.implies.is_empty()),
            ("oauth.introspection", oauth.introspection.is_some()),
            ("ca-file", self.ignored.has_spare_ca),
        ]);
        let for_exploring = given([
            ("explore-mutations", own.explore_mutations),
            ("record", own.record.is_some()),
            ("explore-depth", own.explore_depth.is_some()),
            ("embeddings-url", own.embeddings_url.is_some()),
        ]);
        let for_summaries = given([
            ("summarize-rows", own.summarize_rows.is_some()),
            ("summarize-pages", own.summarize_pages.is_some()),
            ("summarize-groups", own.summarize_groups.is_some()),
            ("summarize-timeout", own.summarize_timeout.is_some()),
        ]);
        let needs = [
            (for_summaries, own.summarize, "with `summarize`"),
            (for_http, is_http, "with --transport http"),
            (for_oauth, !oauth.issuer.is_empty(), "with an OAuth issuer"),
            (for_exploring, own.explore, "with `explore`"),
            (
                given([("embeddings-model", own.embeddings_model.is_some())]),
                own.embeddings_url.is_some(),
                "with `embeddings-url`",
            ),
            (
                given([("max-sessions", own.max_sessions.is_some()), ("session-ttl", own.session_ttl.is_some())]),
                own.sessions,
                "with `sessions`",
            ),
            (given([("pin", !own.pin.is_empty())]), own.tool_search, "with `tool-search`"),
            (given([("cache-bytes", own.cache_bytes.is_some())]), own.cache_ttl.is_some(), "with `cache-ttl`"),
            (given([("trace-arguments", own.trace_arguments)]), has_telemetry, "while telemetry is exported"),
        ];
        let unmet = needs.into_iter().filter(|(_, is_met, _)| !is_met);
        self.warn(unmet.filter_map(|(keys, _, when)| faults::no_effect(&keys, when)).collect());
    }

    pub fn warn(&self, mut warnings: Vec<Diagnostic>) -> usize {
        if self.apis.iter().all(|api| api.config.allow_warnings.contains(&Warning::IgnoredSetting)) {
            warnings.clear();
        }
        output::diagnostics(&warnings);
        warnings.len()
    }
}
