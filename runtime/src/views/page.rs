//! Makes the page in which an MCP Apps host shows a tool's results.

use std::hash::{DefaultHasher, Hash, Hasher};

use mcp_codegen_definitions::attachments::View;
use rmcp::model::{JsonObject, MetaObject, ResourceContents};
use serde_json::{Value, json};

use crate::Error;

const MIME_TYPE: &str = "text/html;profile=mcp-app";

const PAGE: [&str; 3] = [
    concat!(
        "<!doctype html><html lang=\"en\"><meta charset=\"utf-8\"><meta http-equiv=\"Content-Security-Policy\" ",
        "content=\"default-src 'none'; style-src 'unsafe-inline'; script-src 'unsafe-inline'\">",
        "<meta name=\"viewport\" content=\"width=device-width, initial-scale=1\"><title>Result</title><style>",
        include_str!("style.css"),
        "</style><main></main><script type=\"application/json\" id=\"layout\">",
    ),
    concat!(
        "</script><script>\"use strict\";",
        include_str!("host.js"),
        include_str!("values.js"),
        include_str!("table.js"),
        include_str!("card.js"),
        include_str!("paging.js"),
    ),
    concat!(include_str!("main.js"), "</script></html>"),
];
/// Only a chart's page has these.
const CHART: [&str; 2] = [concat!(include_str!("chart.js"), include_str!("summary.js")), include_str!("chart.css")];

pub(super) struct Page {
    /// The address has a hash of the page in it, since hosts keep what they have read.
    pub uri: String,
    html: String,
    /// What the host must allow the page, from the tool's `meta.ui`.
    settings: JsonObject,
}

impl Page {
    /// Moves the page's settings out of the tool's `meta.ui`, and puts the page's address there.
    pub fn new(tool: &str, view: &View, meta: &mut JsonObject) -> Result<Self, Error> {
        let html = match view {
            View::Html(html) => html.clone(),
            View::Layout(_) if !cfg!(feature = "views") => return Err(no_views(tool)),
            // Inside a script element, only `<` can end the text.
            View::Layout(layout) => {
                let settings = json!({ "tool": tool, "layout": layout }).to_string().replace('<', "\\u003c");
                let [chart, style] = if layout.get("kind").is_some_and(|own| own == "chart") { CHART } else { [""; 2] };
                let [head, scripts, end] = PAGE;
                [&head.replace("</style>", &format!("{style}</style>")), &settings, scripts, chart, end].concat()
            }
        };
        let mut hasher = DefaultHasher::new();
        html.hash(&mut hasher);
        let uri = format!("ui://tools/{tool}/{:016x}", hasher.finish());
        let mut settings = if let Some(Value::Object(own)) = meta.remove("ui") { own } else { JsonObject::new() };
        let mut of_tool: JsonObject = settings.remove_entry("visibility").into_iter().collect();
        of_tool.insert("resourceUri".to_owned(), uri.as_str().into());
        meta.insert("ui".to_owned(), of_tool.into());
        if let View::Layout(_) = view {
            settings.entry("prefersBorder").or_insert(true.into());
        }
        Ok(Self { uri, html, settings })
    }

    pub fn contents(&self) -> ResourceContents {
        let meta = MetaObject(JsonObject::from_iter([("ui".to_owned(), self.settings.clone().into())]));
        ResourceContents::text(&self.html, &self.uri).with_mime_type(MIME_TYPE).with_meta(meta)
    }
}

fn no_views(tool: &str) -> Error {
    Error::setup(format!("`{tool}` has a built-in view, which needs the cargo feature `views` of mcp-codegen-runtime."))
}
