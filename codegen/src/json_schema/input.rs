//! Takes a tool's arguments and a level of detail, and gives their JSON Schema in a profile.

use std::borrow::Cow;
use std::collections::HashSet;

use apollo_compiler::Name;
use apollo_compiler::ast::Type;

use super::leaf;
use super::wording::{joined, shortened};
use super::writer::Json;
use crate::canonical;
use crate::catalog::{EnumValue, InputField, NamedTypes, TypeKind, reachable};
use crate::config::Profile;

/// Required fields are written out to these limits, whatever the budget.
const MAX_DEPTH: usize = 24;
const MAX_OBJECTS: usize = 5_000;

#[derive(Clone, Copy)]
pub(super) struct Detail {
    /// How many optional fields an object shows.
    pub optional_fields: usize,
    /// How many of the other fields it lists by name alone.
    pub other_names: usize,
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
            self.json.key("description").value(&joined(&notes));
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

    /// The fields to show and the others, each in the schema's order.
    fn choose(&self, fields: &'a [InputField]) -> (Vec<&'a InputField>, Vec<&'a InputField>) {
        let mut optional: Vec<&InputField> = fields
            .iter()
            .filter(|field| {
                !field.required && (self.detail.deprecated || field.deprecation.is_none())
            })
            .collect();
        if optional.len() > self.detail.optional_fields {
            // A plain value can be used as it is shown; an object that is cut needs another call first.
            let is_object = |field: &InputField| {
                matches!(
                    self.types.get(field.ty.inner_named_type()).map(|ty| &ty.kind),
                    Some(TypeKind::Object { .. })
                )
            };
            optional.sort_by_cached_key(|field| is_object(field));
            optional.truncate(self.detail.optional_fields);
        }
        let chosen: HashSet<*const InputField> =
            optional.into_iter().map(std::ptr::from_ref).collect();
        fields
            .iter()
            .partition(|field| field.required || chosen.contains(&std::ptr::from_ref(*field)))
    }

    fn mention(&self, others: &[&InputField]) -> Option<String> {
        let current = others.iter().filter(|field| field.deprecation.is_none());
        let names: Vec<&str> =
            current.take(self.detail.other_names).map(|field| field.name.as_str()).collect();
        match (names.len(), others.len() - names.len()) {
            (0, 0) => None,
            (0, more) => Some(format!("{more} more optional fields.")),
            (_, 0) => Some(format!("Also takes {}.", names.join(", "))),
            (_, more) => Some(format!("Also takes {} and {more} more.", names.join(", "))),
        }
    }

    /// Gives whether the object itself lost nothing.
    fn object(
        &mut self,
        name: &'a Name,
        fields: &'a [InputField],
        one_of: bool,
        notes: &mut Vec<String>,
    ) -> Option<bool> {
        let (shown, others) = self.choose(fields);
        let closed = shown.len() == fields.len();
        if shown.is_empty() && (!closed || self.profile == Profile::Gemini) {
            self.any_object(notes);
            notes.extend(self.mention(&others));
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
        notes.extend(self.mention(&others));
        notes.extend(or_text.then(|| "To use those, pass the object as JSON text.".to_owned()));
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
                self.json.key("description").value(&joined(&notes));
            }
            self.json.raw("}");
        }
        self.json.raw("}");
        Some(())
    }
}
