//! Takes the literal values from a config that is written in JavaScript or TypeScript. None of it is run.
//!
//! It follows constants, spreads, `path.join`, `+`, and the default after `||` or `??`. Any other value is null.

use std::collections::HashMap;

use serde_json::{Map, Value};

use super::literal::{Quoting, Unescaped};
use super::script::Scanner;
use super::token::Token::{self, Arrow, Mark, Spread, Template, Text, Word};

/// Constants may each use the next several times, so both the work and the nesting are bounded.
const MAX_STEPS: usize = 200_000;
const MAX_DEPTH: usize = 48;
/// No path or URL is longer.
const MAX_TEXT_BYTES: usize = 8192;
/// How many tokens a constant's type may have.
const MAX_TYPE_TOKENS: usize = 64;

type Tokens<'t, 'a> = &'t [Token<'a>];

struct Reader<'t, 'a> {
    /// Each constant, with the tokens from its value on.
    constants: HashMap<&'a str, Tokens<'t, 'a>>,
    steps: usize,
}

pub(crate) fn exported_value(text: &str) -> Value {
    let mut scanner = Scanner::new(text);
    scanner.code(0);
    let (mut constants, mut exported) = (HashMap::new(), None);
    for rest in (0..scanner.tokens.len()).filter_map(|at| scanner.tokens.get(at..)) {
        match rest {
            [Word("const" | "let" | "var"), Word(name), rest @ ..] => {
                let equals = rest.iter().take(MAX_TYPE_TOKENS).position(|token| *token == Mark(b'='));
                constants.entry(*name).or_insert(equals.and_then(|at| rest.get(at + 1..)).unwrap_or_default());
            }
            [Word("export"), Word("default") | Mark(b'='), rest @ ..]
            | [Word("module"), Mark(b'.'), Word("exports"), Mark(b'='), rest @ ..] => exported = Some(rest),
            _ => {}
        }
    }
    let mut start = exported.or_else(|| constants.get("config").copied()).unwrap_or_default();
    Reader { constants, steps: 0 }.expression(&mut start, 0)
}

impl<'t, 'a> Reader<'t, 'a> {
    fn expression(&mut self, rest: &mut Tokens<'t, 'a>, depth: usize) -> Value {
        self.steps += 1;
        if depth > MAX_DEPTH || self.steps > MAX_STEPS {
            return Value::Null;
        }
        let first = self.operand(rest, depth + 1);
        match *rest {
            [Mark(b'|'), Mark(b'|'), after @ ..] | [Mark(b'?'), Mark(b'?'), after @ ..] => {
                *rest = after;
                let second = self.expression(rest, depth + 1);
                if first.is_null() { second } else { first }
            }
            [Mark(b'+'), after @ ..] => {
                *rest = after;
                joined(&[first, self.expression(rest, depth + 1)], "")
            }
            // A condition is never known, so either branch that has a value will do.
            [Mark(b'?'), after @ ..] => {
                *rest = after;
                let when_true = self.expression(rest, depth + 1);
                *rest = rest.strip_prefix(&[Mark(b':')]).unwrap_or(rest);
                Some(self.expression(rest, depth + 1)).filter(|value| !value.is_null()).unwrap_or(when_true)
            }
            // A comparison, of which only the branches after it matter.
            [Mark(b'=' | b'&') | Token::Operator, after @ ..] => {
                *rest = after;
                self.expression(rest, depth + 1)
            }
            _ => first,
        }
    }

    fn operand(&mut self, rest: &mut Tokens<'t, 'a>, depth: usize) -> Value {
        let [first, after @ ..] = *rest else { return Value::Null };
        if matches!(first, Mark(mark) if !b"{[(".contains(mark)) {
            return Value::Null;
        }
        *rest = after;
        match *first {
            Text(text) => unescaped(text).into(),
            Template(text) => self.template(text, depth),
            Mark(b'{') => self.object(rest, depth).into(),
            Mark(b'[') => self.list(rest, depth).into_iter().filter(|item| !item.is_null()).collect(),
            Mark(_) => {
                let inside = self.list(rest, depth).into_iter().next().unwrap_or_default();
                rest.strip_prefix(&[Arrow]).map_or(inside, |mut body| self.expression(&mut body, depth))
            }
            Word("new" | "await" | "async") => self.expression(rest, depth),
            Word(name) => self.named(name, rest, depth),
            _ => Value::Null,
        }
    }

    /// A constant, a member of one, or a call.
    fn named(&mut self, mut name: &'a str, rest: &mut Tokens<'t, 'a>, depth: usize) -> Value {
        let mut value = self.constant(name, depth);
        while let [Mark(b'.'), Word(member), after @ ..] = *rest {
            (*rest, name, value) = (after, member, value.get_mut(member).map(Value::take).unwrap_or_default());
        }
        let [Mark(b'('), after @ ..] = *rest else {
            return if matches!(name, "__dirname" | "dirname") { ".".into() } else { value };
        };
        *rest = after;
        let arguments = self.list(rest, depth);
        match (name, arguments.first()) {
            ("join" | "resolve", _) => joined(&arguments, "/"),
            ("cwd", _) => ".".into(),
            ("URL" | "fileURLToPath", Some(path)) => path.clone(),
            // Such as `defineConfig({ … })`.
            (_, Some(settings)) if settings.is_object() => settings.clone(),
            _ => value,
        }
    }

    fn constant(&mut self, name: &str, depth: usize) -> Value {
        self.constants.get(name).copied().map_or(Value::Null, |mut tokens| self.expression(&mut tokens, depth))
    }

    fn template(&mut self, text: &str, depth: usize) -> Value {
        let mut pieces = text.split("${");
        let mut parts = vec![Value::from(unescaped(pieces.next().unwrap_or_default()))];
        for piece in pieces.take_while(|_| text.len() <= MAX_TEXT_BYTES) {
            let (name, after) = piece.split_once('}').unwrap_or_default();
            let value = if name == "__dirname" { ".".into() } else { self.constant(name.trim(), depth) };
            parts.extend([value, unescaped(after).into()]);
        }
        joined(&parts, "")
    }

    /// The items up to the closing bracket.
    fn list(&mut self, rest: &mut Tokens<'t, 'a>, depth: usize) -> Vec<Value> {
        let mut items = Vec::new();
        loop {
            let spread = rest.strip_prefix(&[Spread]).map(|after| *rest = after);
            match (matches!(rest, [Mark(b')' | b']'), ..]), spread, self.expression(rest, depth)) {
                (true, ..) => {}
                (_, Some(()), Value::Array(many)) => items.extend(many),
                (.., item) => items.push(item),
            }
            if !self.next_item(rest) {
                return items;
            }
        }
    }

    fn object(&mut self, rest: &mut Tokens<'t, 'a>, depth: usize) -> Map<String, Value> {
        let mut members = Map::new();
        loop {
            match *rest {
                [Word(key) | Text(key), Mark(b':'), after @ ..] => {
                    *rest = after;
                    members.insert(unescaped(key), self.expression(rest, depth));
                }
                [Word(key), Mark(b',' | b'}'), ..] => _ = members.insert((*key).to_owned(), self.constant(key, depth)),
                [Spread, after @ ..] => {
                    *rest = after;
                    members.append(self.expression(rest, depth).as_object_mut().unwrap_or(&mut Map::new()));
                }
                [Mark(b'['), ..] => {
                    if let (Some(Value::String(key)), [Mark(b':'), after @ ..]) =
                        (self.operand(rest, depth).get(0), *rest)
                    {
                        *rest = after;
                        members.insert(key.clone(), self.expression(rest, depth));
                    }
                }
                _ => {}
            }
            if !self.next_item(rest) {
                return members;
            }
        }
    }

    /// Passes what is left of an item, and its comma. After the last item it passes the bracket, and gives `false`.
    fn next_item(&mut self, rest: &mut Tokens<'t, 'a>) -> bool {
        let mut open = 0_usize;
        while let ([token, after @ ..], true) = (*rest, self.steps <= MAX_STEPS) {
            (*rest, self.steps) = (after, self.steps + 1);
            match token {
                Mark(b',') if open == 0 => return true,
                Mark(b')' | b']' | b'}') if open == 0 => return false,
                Mark(b')' | b']' | b'}') => open -= 1,
                Mark(b'(' | b'[' | b'{') => open += 1,
                _ => {}
            }
        }
        false
    }
}

/// Null unless all are texts.
fn joined(parts: &[Value], between: &str) -> Value {
    let texts: Option<Vec<&str>> = parts.iter().map(Value::as_str).collect();
    texts.map(|texts| texts.join(between)).filter(|text| (1..=MAX_TEXT_BYTES).contains(&text.len())).into()
}

fn unescaped(text: &str) -> String {
    let mut value = Unescaped::default();
    value.add(text, 0..if text.len() > MAX_TEXT_BYTES { 0 } else { text.len() }, Quoting::JavaScript);
    value.text
}

#[cfg(test)]
mod tests {
    use serde_json::json;

    use super::*;

    #[test]
    fn literals_are_followed_through_constants_spreads_and_paths() {
        let text = r#"
            import type { CodegenConfig } from "@graphql-codegen/cli" // export default 1
            const root = path.resolve(__dirname, "..")
            const shared = { documents: [`${root}/src/**/*.ts`, ...["!a" + 'b'], load()] }
            const url: string = process.env.URL ?? "http://localhost/graphql";
            const config: Record<string, X> = defineConfig({
              ...shared, url, [url]: { headers: { a: `Bearer ${process.env.TOKEN}` } },
              hook(x) { return x / 2 }, after: (x) => { run(/[}]/) },
              'schema': process.env.CI === "1" ? env.SCHEMA : shared.missing || "s.graphql",
            } as const)
            export default config satisfies CodegenConfig"#;
        let expected = json!({
            "documents": ["./../src/**/*.ts", "!ab"], "url": "http://localhost/graphql", "after": {},
            "http://localhost/graphql": { "headers": { "a": null } }, "schema": "s.graphql",
        });
        assert_eq!(exported_value(text), expected);
        assert_eq!(exported_value("module.exports = () => ({ src: './app' })"), json!({ "src": "./app" }));
    }

    #[test]
    fn constants_that_double_or_lead_back_end_at_once() {
        let doubling: String = (0..40).map(|n| format!("const a{n} = [a{0}, a{0}];", n + 1)).collect();
        assert!(exported_value(&format!("{doubling} export default a0")).is_array());
        assert_eq!(exported_value("const a = b; const b = a; export default a"), Value::Null);
        assert!(exported_value(&format!("export default {}", "[".repeat(100_000))).is_array());
    }
}
