//! Takes a result's field, and tells by the words of its name and its types whether it holds a credential.

use apollo_compiler::Schema;
use apollo_compiler::ast::FieldDefinition;
use apollo_compiler::schema::ExtendedType;
use heck::ToSnakeCase;
use mcp_codegen_internal::text::is_in;

const SECRETS: &str = "password passwd pwd passphrase passcode secret token jwt apikey credential salt otp totp \
    cvv cvc mnemonic privatekey secretkey accesskey accesstoken refreshtoken passwordhash";
/// Before `key`.
const SECRET_KEYS: &str = "api private secret access signing encryption license stream session auth master admin \
    activation reset recovery hmac write";
/// Before `code`.
const SECRET_CODES: &str = "recovery backup reset verification otp totp auth authorization access security login mfa";
/// Before `url`: these have a password or a seed in them.
const SECRET_URLS: &str = "totp otp otpauth connection database db";
/// Before `pass`.
const PASSES: &str = "smtp mail db database user admin ftp proxy";
/// Before `token`: these name a place in a list, or a piece of text.
const PLAIN_TOKENS: &str = "next page previous prev continuation pagination sync cursor max search";
/// After a secret's name, these are still the secret.
const FORMS: &str = "hash digest value encrypted hashed plain plaintext raw string text base64 pem";
/// Before a secret's name, these make it something that may be shown.
const HARMLESS: &str = "has is masked redacted public";
/// In a type such as `ApiKey`, the field that is the thing itself.
const BARE: &str = "key value code hash plaintext raw uri";
/// After the name of what a mutation hands out.
const MAKING: &str = "create generate regenerate rotate refresh renew issue";
/// In the name of a scalar that is not text.
const NOT_TEXT: &str = "int integer float decimal boolean date time datetime timestamp timestamptz";

pub(crate) fn is_held_by(schema: &Schema, owner: &str, field: &FieldDefinition) -> bool {
    let ty = field.ty.inner_named_type();
    if !schema.types.get(ty).is_some_and(ExtendedType::is_scalar) {
        return false;
    }
    let (name, ty) = (field.name.to_snake_case(), ty.to_snake_case());
    if ty.split('_').any(|word| is_in(NOT_TEXT, word)) || name.split('_').next().is_some_and(|w| is_in(HARMLESS, w)) {
        return false;
    }
    let made = name.rsplit_once('_').filter(|(_, verb)| is_in(MAKING, verb)).map_or(name.as_str(), |(made, _)| made);
    let has = |sibling: &&str| schema.type_field(owner, sibling).is_ok();
    let is_a_password = name == "hash" && ["salt", "password"].iter().any(has);
    is_a_password || is_secret(made) || is_secret(&ty) || (is_in(BARE, &name) && is_secret(&owner.to_snake_case()))
}

/// The last word says what a thing is: `access_token` is a secret, and `token_count` is not.
fn is_secret(snake: &str) -> bool {
    let mut words = snake.rsplit('_').skip_while(|word| is_in(FORMS, word));
    let (last, before) = (words.next().unwrap_or_default(), words.next().unwrap_or_default());
    match last.strip_suffix('s').unwrap_or(last) {
        "token" => !is_in(PLAIN_TOKENS, before),
        "key" => is_in(SECRET_KEYS, before),
        "code" => is_in(SECRET_CODES, before),
        "url" | "uri" => is_in(SECRET_URLS, before),
        _ if last == "pass" => is_in(PASSES, before),
        "answer" => is_in("secret security", before),
        "confirmation" => before == "password",
        "index" => snake.ends_with("api_key_index"),
        "connection" => snake.ends_with("connection_string"),
        last => is_in(SECRETS, last),
    }
}
