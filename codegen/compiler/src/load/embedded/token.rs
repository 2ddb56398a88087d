//! The tokens of a source file, told apart only as far as finding GraphQL and reading a config needs.

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Token<'a> {
    Word(&'a str),
    /// A string, without its quotes.
    Text(&'a str),
    /// A template, without its backticks.
    Template(&'a str),
    Mark(u8),
    Arrow,
    Spread,
    /// Any other operator of two characters, and `!`.
    Operator,
    /// Any other whole expression: a regular expression, an element.
    Value,
}
