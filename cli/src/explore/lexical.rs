//! Takes a question, and gives the fields whose names and descriptions have its words, by BM25.

use std::collections::HashMap;
use std::sync::{Mutex, PoisonError};

use bm25::{DefaultTokenizer, Language, SearchEngine, SearchEngineBuilder, Tokenizer};
use heck::ToSnakeCase;

use super::search::{Entry, best};

/// Splits identifiers such as `pullRequestReviews`, then stems and drops stop words.
struct Words {
    english: DefaultTokenizer,
    /// A schema repeats a few thousand words, and stemming is most of the cost of indexing it.
    stems: Mutex<HashMap<String, Vec<String>>>,
}

const REMEMBERED_WORDS: usize = 50_000;

impl Tokenizer for Words {
    fn tokenize(&self, text: &str) -> Vec<String> {
        let mut stems = self.stems.lock().unwrap_or_else(PoisonError::into_inner);
        if stems.len() > REMEMBERED_WORDS {
            stems.clear();
        }
        let words = text.to_snake_case();
        words
            .split('_')
            .flat_map(|word| {
                stems.entry(word.to_owned()).or_insert_with(|| self.english.tokenize(word)).clone()
            })
            .collect()
    }
}

/// One text of each entry, and how much a match in it counts.
struct Part {
    engine: SearchEngine<u32, u32, Words>,
    weight: f32,
}

pub(super) struct Lexical {
    parts: Vec<Part>,
    /// For each entry, how likely it is to be wanted whatever the question.
    priors: Vec<f32>,
}

impl Lexical {
    pub fn new(entries: &[Entry]) -> Self {
        let part = |weight: f32, text: fn(&Entry) -> String| {
            let words = Words {
                english: DefaultTokenizer::new(Language::English),
                stems: Mutex::default(),
            };
            Part {
                engine: SearchEngineBuilder::<u32, u32, Words>::with_tokenizer_and_corpus(
                    words,
                    entries.iter().map(text),
                )
                .build(),
                weight,
            }
        };
        let parts = vec![
            part(1.0, |entry| entry.field.name.to_string()),
            part(
                0.6,
                |entry| if entry.depth == 0 { String::new() } else { entry.owner.to_string() },
            ),
            part(0.6, |entry| {
                format!(
                    "{} {}",
                    entry.field.description.as_deref().unwrap_or_default(),
                    entry.field.ty.inner_named_type()
                )
            }),
        ];
        Self {
            parts,
            priors: entries.iter().map(|entry| 1.0 / (1.0 + 0.1 * entry.depth as f32)).collect(),
        }
    }

    pub fn rank(&self, question: &str, limit: usize) -> Vec<usize> {
        let mut scores: HashMap<usize, f32> = HashMap::new();
        for part in &self.parts {
            for found in part.engine.search(question, None) {
                *scores.entry(found.document.id as usize).or_default() += part.weight * found.score;
            }
        }
        best(
            scores
                .into_iter()
                .map(|(index, score)| (index, score * self.priors.get(index).unwrap_or(&1.0))),
            limit,
        )
    }
}
