//! Reads each operation's `view`, `meta`, `icons` and `@mcpResource` onto its tool.

use std::path::PathBuf;

use apollo_compiler::ast::{Directive, Value as Literal};
use apollo_compiler::{ExecutableDocument, Node};
use mcp_codegen_definitions::attachments::{Icon, Resource, View};
use serde_json::{Map, Value};

use super::{faults, files, layout, misspelt_keys, uri_template};
use crate::catalog::{Catalog, InputField, Operation, Tool, TypeKind};
use crate::load::{Inputs, decode};
use crate::lower::directive::{list, stated, text};
use crate::lower::{as_json, scopes};
use crate::report::{Diagnostic, Report, did_you_mean};
use crate::{RESOURCE_DIRECTIVE, TOOL_DIRECTIVE};

const MAX_PAGE_BYTES: u64 = 8 << 20;

struct Reader<'a> {
    catalog: &'a Catalog,
    document: &'a ExecutableDocument,
    inputs: &'a mut Inputs,
    report: &'a mut Report,
}

#[derive(Default)]
struct ToolAttachments {
    view: Option<View>,
    meta: Option<Map<String, Value>>,
    icons: Vec<Icon>,
    resource: Option<Resource>,
}

pub(super) fn add(catalog: &mut Catalog, document: &ExecutableDocument, inputs: &mut Inputs, report: &mut Report) {
    let mut reader = Reader { catalog, document, inputs, report };
    let all: Vec<ToolAttachments> =
        catalog.operations.iter().map(|operation| reader.attachments(operation).unwrap_or_default()).collect();
    for (operation, attached) in catalog.operations.iter_mut().zip(all) {
        if let Some(tool) = &mut operation.tool {
            (tool.view, tool.meta, tool.icons, tool.resource) =
                (attached.view, attached.meta, attached.icons, attached.resource);
        }
    }
}

impl Reader<'_> {
    fn attachments(&mut self, operation: &Operation) -> Option<ToolAttachments> {
        let (tool, typed) = (operation.tool.as_ref()?, self.document.operations.named.get(&operation.name)?);
        let mut attached = ToolAttachments::default();
        if let Some(directive) = typed.directives.get(TOOL_DIRECTIVE) {
            attached.view =
                stated(directive, "view").and_then(|view| self.at(view, |own| own.view(view, operation, tool)));
            attached.meta = stated(directive, "meta").and_then(|meta| self.at(meta, |_| self::meta(meta)));
            if let Some(ui) = attached.meta.as_ref().and_then(|meta| meta.get("ui")) {
                self.report_misspelt_keys(
                    stated(directive, "meta"),
                    ui,
                    &["visibility", "csp", "permissions", "prefersBorder"],
                );
            }
            for icon in list(directive, "icons").unwrap_or_default() {
                self.report_misspelt_keys(Some(icon), &as_json(icon).unwrap_or_default(), &files::ICON_KEYS);
                let read =
                    |own: &mut Self| files::icon(&as_json(icon).unwrap_or_default(), &own.folder_of(icon), own.inputs);
                attached.icons.extend(self.at(icon, read));
            }
        }
        if let Some(directive) = typed.directives.get(RESOURCE_DIRECTIVE) {
            let uri = stated(directive, "uri")?;
            attached.resource = self.at(uri, |own| own.resource(directive, uri.as_str().unwrap_or_default(), tool));
        }
        Some(attached)
    }

    fn report_misspelt_keys(&mut self, written: Option<&Node<Literal>>, object: &Value, known: &[&'static str]) {
        for (key, meant) in misspelt_keys::find(object, known) {
            self.report.push_at(written.and_then(Node::location), faults::key_passed_over(&key, meant));
        }
    }

    fn at<T>(&mut self, value: &Node<Literal>, read: impl FnOnce(&mut Self) -> Result<T, Diagnostic>) -> Option<T> {
        match read(self) {
            Ok(read) => return Some(read),
            Err(fault) if fault.place.is_some() => self.report.push(fault),
            Err(fault) => self.report.push_at(value.location(), fault),
        }
        None
    }

    /// A path is relative to the file that it is written in.
    fn folder_of(&self, value: &Node<Literal>) -> PathBuf {
        value.location().and_then(|at| self.report.file_of(at)?.parent()).unwrap_or("".as_ref()).to_owned()
    }

    fn view(&mut self, written: &Node<Literal>, operation: &Operation, tool: &Tool) -> Result<View, Diagnostic> {
        match written.as_str().unwrap_or_default() {
            kind @ ("table" | "card" | "chart") => layout::of(kind, self.catalog, operation, tool).map(View::Layout),
            path if [".html", ".htm"].iter().any(|end| path.to_lowercase().ends_with(end)) => {
                let path = self.folder_of(written).join(path);
                decode(&path.to_string_lossy(), files::read(&path, MAX_PAGE_BYTES, self.inputs)?).map(View::Html)
            }
            other => Err(faults::unknown_view(
                other,
                did_you_mean(
                    other,
                    ["table", "card", "chart"].into_iter().filter(|own| strsim::osa_distance(own, other) < 3),
                ),
            )),
        }
    }

    fn resource(&mut self, directive: &Directive, uri: &str, tool: &Tool) -> Result<Resource, Diagnostic> {
        let holes = uri_template::variables(uri)?;
        let is_plain = |field: &&InputField| {
            !field.ty.is_list() && !matches!(self.catalog.kind_of(&field.ty), Some(TypeKind::Object { .. }))
        };
        let plain = || tool.arguments.iter().filter(is_plain).map(|field| field.name.as_str());
        if let Some(stray) = holes.iter().find(|hole| !plain().any(|name| name == **hole)) {
            return Err(faults::not_an_argument(stray, did_you_mean(stray, plain())));
        } else if let Some(left) =
            tool.arguments.iter().find(|field| field.required && !holes.contains(&field.name.as_str()))
        {
            return Err(faults::missing_in_uri(&left.name));
        } else if tool.confirm {
            return Err(faults::resource_asks());
        }
        let own = |argument: &str| text(directive, argument).map(str::to_owned);
        // The resource exposes the same data as the tool, so it needs the tool's scopes too.
        // Alternatives stay with the tool, whose guard a read passes too.
        let of_tool = if tool.other_scopes.is_empty() { tool.scopes.clone() } else { Vec::new() };
        let mut needed = [of_tool, scopes(directive, self.report)].concat();
        needed.sort();
        needed.dedup();
        Ok(Resource {
            uri: uri.to_owned(),
            name: own("name").unwrap_or_else(|| tool.name.as_str().to_owned()),
            title: own("title").or_else(|| tool.title.clone()),
            description: own("description").or_else(|| tool.description.clone()),
            mime_type: "application/json".to_owned(),
            scopes: needed,
        })
    }
}

fn meta(literal: &Literal) -> Result<Map<String, Value>, Diagnostic> {
    match literal.as_str().map_or_else(|| as_json(literal), |text| serde_json::from_str(text).ok()) {
        Some(Value::Object(meta)) => Ok(meta),
        _ => Err(faults::bad_meta()),
    }
}
