//! Scans Go for the strings that genqlient reads: those that start with its comment.

use super::literal::{Literal, Quoting};
use super::script::Scanner;

pub(super) const MARKER: &str = "# @genqlient";

pub(super) fn literals(text: &str) -> Vec<Literal> {
    let (mut scanner, mut found) = (Scanner::new(text), Vec::new());
    while let [byte, after @ ..] = scanner.rest() {
        let start = scanner.at + 1;
        let (inside, quoting) = match (byte, after) {
            (b'/', [b'/' | b'*', ..]) => {
                scanner.comment();
                continue;
            }
            (b'`', _) => {
                scanner.at += 1;
                (scanner.pass(b"`"), Quoting::Raw)
            }
            (b'"' | b'\'', _) => (scanner.string(*byte), Quoting::Go),
            _ => {
                scanner.at += 1;
                continue;
            }
        };
        if inside.trim_start().trim_start_matches("\\n").starts_with(MARKER) {
            found.push(Literal::whole(start..start + inside.len(), quoting));
        }
    }
    found
}
