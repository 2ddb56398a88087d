//! Takes a name, and tells by its words whether it stands for a secret, or for whose data a call reaches.

use heck::ToSnakeCase;

const SECRETS: [&str; 10] =
    ["password", "passwd", "passphrase", "secret", "token", "jwt", "apikey", "credential", "credentials", "salt"];
/// Before `key`.
const SECRET_KEYS: [&str; 8] = ["api", "private", "secret", "access", "signing", "encryption", "license", "stream"];
/// Before `token`: these name a place in a list, or a piece of text.
const PLAIN_TOKENS: [&str; 9] =
    ["next", "page", "previous", "continuation", "pagination", "sync", "cursor", "max", "search"];
/// After a secret's name, these are still the secret.
const FORMS: [&str; 5] = ["hash", "digest", "value", "encrypted", "hashed"];
const OWNERS: [&str; 9] =
    ["tenant", "org", "organization", "organisation", "workspace", "account", "user", "customer", "owner"];

/// The last word says what a thing is: `accessToken` is a secret, and `tokenCount` is not.
pub(super) fn is_secret(name: &str) -> bool {
    let snake = name.to_snake_case();
    let words: Vec<&str> = snake.split('_').collect();
    let kept = words.iter().rposition(|word| !FORMS.contains(word)).map_or(0, |last| last + 1);
    match words.get(..kept).unwrap_or_default() {
        ["has" | "is" | "masked" | "redacted" | "public", ..] => false,
        [.., before, "token"] if PLAIN_TOKENS.contains(before) => false,
        [.., before, "key"] => SECRET_KEYS.contains(before),
        [.., last] => SECRETS.contains(last),
        [] => false,
    }
}

pub(super) fn is_identity(name: &str) -> bool {
    name.to_snake_case().strip_suffix("_id").is_some_and(|owner| OWNERS.contains(&owner))
}

/// Descriptions that differ only in case or punctuation are the same to a model.
pub(super) fn folded(description: &str) -> String {
    description.chars().filter(|c| c.is_alphanumeric()).flat_map(char::to_lowercase).collect()
}
