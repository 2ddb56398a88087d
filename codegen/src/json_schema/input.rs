//! Takes a tool's arguments and a level of detail, and gives their JSON Schema in a profile.

use std::borrow::Cow;

use apollo_compiler::Name;
use apollo_compiler::ast::Type;

use super::leaf;
use super::writer::Json;
use crate::canonical;
use crate::catalog::{EnumValue, InputField, NamedTypes, TypeKind, reachable};
use crate::config::Profile;

/// Required fields are written out to these limits, whatever the budget.
const MAX_DEPTH: usize = 24;
const MAX_OBJECTS: usize = 5_000;
const SHORT_DESCRIPTION: usize = 120;

#[derive(Clone, Copy)]
pub(super) struct Detail {
    /// How many optional fields an object shows.
    pub optional_fields: usize,
    /// The longest enum that is listed whole.
    pub enum_values: usize,
    /// How many objects deep an optional branch is written out.
    pub depth: usize,
    pub descriptions: Descriptions,
    pub deprecated: bool,
    /// Those of enum values, and of types.
    pub type_descriptions: bool,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Descriptions {
    None,
    /// Short ones, on the arguments only.
    TopLevel,
    Short,
    Whole,
}

pub(super) struct Rendered {
    pub json: Json,
    pub cut: Vec<Name>,
}

/// `None` as soon as the schema passes `room` tokens.
pub(super) fn render(
    arguments: &[InputField],
    types: &NamedTypes,
    profile: Profile,
    detail: Detail,
    room: usize,
) -> Option<Rendered> {
    let mut out = Renderer {
        json: Json::default(),
        types,
        profile,
        detail,
        room,
        open: Vec::new(),
        objects: 0,
        lost: false,
        cut: Vec::new(),
    };
    out.json.raw("{");
    out.properties(&arguments.iter().collect::<Vec<_>>(), true)?;
    if profile == Profile::Full {
        out.definitions(arguments)?;
    }
    out.json.raw("}");
    out.fits()?;
    Some(Rendered { json: out.json, cut: out.cut })
}

struct Renderer<'a> {
    json: Json,
    types: &'a NamedTypes,
    profile: Profile,
    detail: Detail,
    room: usize,
    /// The input objects that are being written, outermost first.
    open: Vec<&'a Name>,
    objects: usize,
    /// Whether the argument that is being written has lost any detail.
    lost: bool,
    cut: Vec<Name>,
}

impl<'a> Renderer<'a> {
    fn fits(&mut self) -> Option<()> {
        (self.json.tokens() <= self.room).then_some(())
    }

    /// Writes an object's keywords. `closed` says that `fields` are all that it takes.
    fn properties(&mut self, fields: &[&'a InputField], closed: bool) -> Option<()> {
        self.json.raw(r#""type":"object","properties":{"#);
        for field in fields {
            self.property(field, false)?;
            if self.open.is_empty() && std::mem::take(&mut self.lost) {
                self.cut.push(field.name.clone());
            }
        }
        self.json.raw("}");
        let strict = self.profile == Profile::OpenAiStrict;
        let required: Vec<&Name> = fields
            .iter()
            .filter(|field| field.required || strict)
            .map(|field| &field.name)
            .collect();
        if strict || !required.is_empty() {
            self.json.key("required").value(&required);
        }
        if strict || (closed && self.profile != Profile::Gemini) {
            self.json.raw(r#""additionalProperties":false"#);
        }
        Some(())
    }

    /// `chosen` is for the one field of a `@oneOf` object, which is neither absent nor null.
    fn property(&mut self, field: &'a InputField, chosen: bool) -> Option<()> {
        let mut notes: Vec<String> =
            self.description(field).map(Cow::into_owned).into_iter().collect();
        if let Some(reason) = &field.deprecation {
            notes.push(format!("Deprecated: {reason}"));
        }
        self.json.key(&field.name).raw("{");
        let nullable = match self.profile {
            Profile::OpenAiStrict => !field.required,
            Profile::Full => !field.ty.is_non_null(),
            _ => false,
        };
        self.typed(&field.ty, nullable && !chosen, field.required, &mut notes)?;
        if let Some(default) = field.default.as_ref().filter(|default| !default.is_null()) {
            match leaf::default_json(default, &field.ty, self.types)
                .filter(|_| !leaf::objects_are_closed(self.profile))
            {
                Some(json) => _ = self.json.key("default").raw(&json),
                None => notes.push(format!("Default: {}", canonical::value(default))),
            }
        }
        if !notes.is_empty() {
            self.json.key("description").value(&notes.join(" "));
        }
        self.json.raw("}");
        self.fits()
    }

    fn description(&mut self, field: &'a InputField) -> Option<Cow<'a, str>> {
        let whole = field.description.as_deref().map(str::trim).filter(|text| !text.is_empty())?;
        let shown = match self.detail.descriptions {
            Descriptions::Whole => Some(Cow::Borrowed(whole)),
            Descriptions::Short => Some(shortened(whole)),
            Descriptions::TopLevel if self.open.is_empty() => Some(shortened(whole)),
            Descriptions::None if self.open.is_empty() => Some(Cow::Borrowed("…")),
            Descriptions::TopLevel | Descriptions::None => None,
        };
        self.lost |= shown.as_deref() != Some(whole);
        shown
    }

    fn typed(
        &mut self,
        ty: &'a Type,
        nullable: bool,
        required: bool,
        notes: &mut Vec<String>,
    ) -> Option<()> {
        if nullable {
            self.json.raw(r#""anyOf":[{"#);
        }
        if ty.is_list() {
            self.json.raw(r#""type":"array","items":{"#);
            let item = ty.item_type();
            self.typed(
                item,
                self.profile == Profile::Full && !item.is_non_null(),
                required,
                notes,
            )?;
            self.json.raw("}");
        } else {
            self.named(ty.inner_named_type(), required, notes)?;
        }
        if nullable {
            self.json.raw(r#"},{"type":"null"}]"#);
        }
        Some(())
    }

    fn named(&mut self, name: &'a Name, required: bool, notes: &mut Vec<String>) -> Option<()> {
        let Some(ty) = self.types.get(name) else {
            self.json.raw(leaf::built_in(name, self.profile));
            return Some(());
        };
        // A type's description says something new only of a scalar without a format, or where the field has none.
        let adds = match &ty.kind {
            TypeKind::Scalar(scalar) => !scalar.configured && scalar.schema.len() == 1,
            _ => {
                notes.is_empty()
                    && self.profile != Profile::Full
                    && self.detail.descriptions == Descriptions::Whole
            }
        };
        let description =
            ty.description.as_deref().map(str::trim).filter(|text| adds && !text.is_empty());
        notes.extend(description.filter(|_| self.detail.type_descriptions).map(str::to_owned));
        let whole = match &ty.kind {
            TypeKind::Scalar(scalar) => {
                leaf::custom(&mut self.json, scalar, self.profile, notes);
                if adds
                    && description.is_none()
                    && scalar.schema.get("type") == Some(&"string".into())
                {
                    notes.push(format!("({name})"));
                }
                true
            }
            _ if self.profile == Profile::Full => {
                self.json.key("$ref").value(&format!("#/$defs/{name}"));
                true
            }
            TypeKind::Enum(values) => self.enumeration(values, notes),
            TypeKind::Object { fields, one_of } => {
                let too_deep = self.open.len()
                    >= if required { MAX_DEPTH } else { self.detail.depth.min(MAX_DEPTH) };
                if too_deep || self.objects >= MAX_OBJECTS || self.open.contains(&name) {
                    self.any_object(notes);
                    false
                } else {
                    self.object(name, fields, *one_of, notes)?
                }
            }
        };
        if !whole || (description.is_some() && !self.detail.type_descriptions) {
            notes.push(format!("[cut {name}]"));
            self.lost = true;
        }
        Some(())
    }

    fn any_object(&mut self, notes: &mut Vec<String>) {
        if leaf::objects_are_closed(self.profile) {
            self.json.raw(r#""type":"string""#);
            notes.push("JSON text.".to_owned());
        } else {
            self.json.raw(r#""type":"object""#);
        }
    }

    /// Gives whether nothing was left out.
    fn enumeration(&mut self, values: &[EnumValue], notes: &mut Vec<String>) -> bool {
        self.json.raw(r#""type":"string""#);
        let names = values.iter().map(|value| value.name.as_str());
        if values.len() > self.detail.enum_values {
            // Without `enum`, the values that are not shown stay valid.
            let shown: Vec<&str> = names.take(self.detail.enum_values).collect();
            notes.push(format!(
                "One of {} and {} more.",
                shown.join(", "),
                values.len() - shown.len()
            ));
            return false;
        }
        if !values.is_empty() {
            self.json.key("enum").value(&names.collect::<Vec<_>>());
        }
        let mut described = values.iter().filter_map(|value| {
            let text = value.description.as_deref().map(str::trim).filter(|text| !text.is_empty());
            let text = match (text, &value.deprecation) {
                (text, Some(reason)) => {
                    Cow::Owned(format!("{} (deprecated: {reason})", text.unwrap_or_default()))
                }
                (text, None) => Cow::Borrowed(text?),
            };
            Some((&value.name, text))
        });
        if !self.detail.type_descriptions {
            return described.next().is_none();
        }
        let mut whole = true;
        for (name, text) in described {
            let shown = if self.detail.descriptions == Descriptions::Whole {
                Cow::Borrowed(&*text)
            } else {
                shortened(&text)
            };
            whole &= shown == text;
            notes.push(format!(
                "{name}: {}{}",
                shown.trim(),
                if shown.ends_with(['.', '…']) { "" } else { "." }
            ));
        }
        whole
    }

    /// Gives whether the object itself lost nothing.
    fn object(
        &mut self,
        name: &'a Name,
        fields: &'a [InputField],
        one_of: bool,
        notes: &mut Vec<String>,
    ) -> Option<bool> {
        let mut optional = 0;
        let shown: Vec<&InputField> = (fields.iter())
            .filter(|field| field.required || self.detail.deprecated || field.deprecation.is_none())
            .filter(|field| {
                optional += usize::from(!field.required);
                field.required || optional <= self.detail.optional_fields
            })
            .collect();
        let closed = shown.len() == fields.len();
        if shown.is_empty() && (!closed || self.profile == Profile::Gemini) {
            self.any_object(notes);
            return Some(closed);
        }
        self.objects += 1;
        self.open.push(name);
        let strict = self.profile == Profile::OpenAiStrict;
        // A strict object takes no field that it does not show, so those go in as JSON text.
        let or_text = strict && !closed;
        if one_of && (strict || self.profile == Profile::Full) {
            self.json.raw(r#""anyOf":["#);
            for field in &shown {
                self.json.raw(r#"{"type":"object","properties":{"#);
                self.property(field, true)?;
                self.json
                    .raw("}")
                    .key("required")
                    .value(&[&field.name])
                    .raw(r#""additionalProperties":false}"#);
            }
            self.json.raw(if or_text { r#"{"type":"string"}]"# } else { "]" });
        } else if or_text {
            self.json.raw(r#""anyOf":[{"#);
            self.properties(&shown, closed)?;
            self.json.raw(r#"},{"type":"string"}]"#);
        } else {
            self.properties(&shown, closed)?;
            if one_of {
                self.json.raw(r#""minProperties":1,"maxProperties":1"#);
                notes.push("Give exactly one field.".to_owned());
            }
        }
        self.open.pop();
        if !closed {
            let how = if or_text { ": to use them, pass the object as JSON text" } else { "" };
            notes.push(format!("{} more optional fields{how}.", fields.len() - shown.len()));
        }
        let undescribed =
            matches!(self.detail.descriptions, Descriptions::None | Descriptions::TopLevel);
        Some(closed && !(undescribed && shown.iter().any(|field| field.description.is_some())))
    }

    fn definitions(&mut self, arguments: &'a [InputField]) -> Option<()> {
        let named = reachable(self.types, arguments.iter())
            .into_iter()
            .filter_map(|name| Some((name, self.types.get(name)?)));
        let named: Vec<_> =
            named.filter(|(_, ty)| !matches!(ty.kind, TypeKind::Scalar(_))).collect();
        if named.is_empty() {
            return Some(());
        }
        self.json.raw(r#""$defs":{"#);
        for (name, ty) in named {
            let mut notes: Vec<String> =
                ty.description.iter().map(|text| text.trim().to_owned()).collect();
            self.json.key(name).raw("{");
            match &ty.kind {
                TypeKind::Enum(values) => self.enumeration(values, &mut notes),
                TypeKind::Object { fields, one_of } => {
                    self.object(name, fields, *one_of, &mut notes)?
                }
                TypeKind::Scalar(_) => true,
            };
            if !notes.is_empty() {
                self.json.key("description").value(&notes.join(" "));
            }
            self.json.raw("}");
        }
        self.json.raw("}");
        Some(())
    }
}

/// The first sentence, or as many words as fit, with `…` where anything went.
fn shortened(text: &str) -> Cow<'_, str> {
    let is_abbreviation =
        |head: &str| ["e.g", "i.e", "etc", "vs"].iter().any(|short| head.ends_with(short));
    let sentence = text
        .match_indices(". ")
        .filter_map(|(end, _)| text.get(..end))
        .find(|head| !is_abbreviation(head))
        .unwrap_or(text);
    let mut head = sentence.split("\n\n").next().unwrap_or(sentence);
    if let Some(fitting) =
        head.char_indices().nth(SHORT_DESCRIPTION).and_then(|(end, _)| head.get(..end))
    {
        head = fitting.rsplit_once(' ').map_or(fitting, |(words, _)| words);
    }
    if head.len() == text.len() {
        Cow::Borrowed(text)
    } else {
        Cow::Owned(format!("{}…", head.trim_end_matches(['.', ','])))
    }
}
