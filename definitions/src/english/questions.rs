//! Words that a model searches with, is shown as topics, or sends.

/// The verbs that start a request, and the words that schemas conventionally have for them.
pub const VERB_SYNONYMS: [(&str, &str); 4] = [
    ("add create make new post register write leave start open send invite", "create add insert"),
    ("change edit modify rename set update move", "update"),
    ("archive assign cancel close mark merge reopen submit unassign", "update"),
    ("delete remove erase", "delete remove"),
];
/// Words anywhere in a question, and what schemas conventionally have for them.
pub const NOUN_SYNONYMS: [(&str, &str); 6] = [
    ("login signin", "login signin authenticate"),
    ("logout signout", "logout signout"),
    ("i me my myself authenticated logged", "viewer"),
    ("count many total sum average", "count aggregate"),
    ("id", "pk"),
    ("bulk batch", "batch bulk"),
];
/// Words that a question writes apart, and a schema together.
pub const COMPOUNDS: [(&str, &str); 5] = [
    ("_log_in_", "_login_"),
    ("_log_out_", "_logout_"),
    ("_sign_in_", "_signin_"),
    ("_sign_out_", "_signout_"),
    ("_sign_up_", "_signup_"),
];
/// Words after which a question only narrows what it asks for.
pub const NARROWING: &str = "by filtered sorted with without where whose that matching for";
/// Words that start a question which only reads.
pub const ASKING: &str = "what which who when where how is are does did can get list show find look read";
/// Words of tools' names that say what is done, or nothing, and not what it is done to.
pub const NO_TOPICS: &str = "add aggregate all and archive create delete find for from get insert list many one remove \
    search set the unarchive update upsert with without";
/// In the name of a field, the words that follow what it gives: `runsOrError`, `postsByAuthor`, `tagsConnection`.
pub const AFTER_SUBJECT: &str = "or by connection";
/// What a model sends for no value.
pub const BLANKS: &str = "null none nil undefined";
