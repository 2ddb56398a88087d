//! Words in the errors that APIs give.

/// Parts of the code of an error that is a server's fault and no verdict, so that the work may be half done.
pub const FAILURE_CODES: [&str; 7] =
    ["INTERNAL", "TIMEOUT", "TIMED_OUT", "SUBREQUEST", "DOWNSTREAM", "UNAVAILABLE", "GATEWAY"];
/// How servers word such a fault where they give no code, or say that the resolver ran and gave nothing.
pub const FAILURE_WORDS: [&str; 10] = [
    "internal",
    "unexpected e",
    "server error",
    "went wrong",
    "exception",
    "timeout",
    "timed out",
    "non-null",
    "cannot represent",
    "panic",
];
/// The keys under which APIs word an error, best first.
pub const MESSAGE_KEYS: [&str; 6] = ["message", "messages", "errorMessage", "description", "detail", "reason"];
