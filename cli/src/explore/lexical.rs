//! Takes a question, and gives the fields whose names and descriptions have its words, by BM25.

use std::collections::HashMap;

use bm25::{Embedder, EmbedderBuilder, Scorer, Tokenizer};

use super::search::{Entry, best};
use super::words::{Intent, Words};

/// How much a word counts in a field's name, in its type's name, and in its description.
const WEIGHTS: [f32; 3] = [1.0, 0.9, 0.55];
/// A word counts where it fits best, and this much for each other place, so that a field cannot
/// win by repeating one word of the question.
const ELSEWHERE: f32 = 0.1;
/// Types that only carry others.
const WRAPPERS: [&str; 3] = ["Connection", "Edge", "Payload"];

/// For texts that [`Words`] has already cut into stems.
#[derive(Default)]
struct Spaces;

impl Tokenizer for Spaces {
    fn tokenize(&self, stems: &str) -> Vec<String> {
        stems.split_whitespace().map(str::to_owned).collect()
    }
}

/// An index of one text of each entry.
struct Part {
    embedder: Embedder<u32, Spaces>,
    scorer: Scorer<usize>,
}

impl Part {
    fn new(texts: &[String]) -> Self {
        let corpus: Vec<&str> = texts.iter().map(String::as_str).collect();
        let embedder =
            EmbedderBuilder::with_tokenizer_and_fit_to_corpus(Spaces, &corpus).b(0.4).build();
        let mut scorer = Scorer::new();
        corpus
            .iter()
            .enumerate()
            .for_each(|(index, text)| scorer.upsert(&index, embedder.embed(text)));
        Self { embedder, scorer }
    }
}

struct Facts {
    name: Vec<String>,
    writes: bool,
    /// How likely the field is to be wanted, whatever the question.
    prior: f32,
}

pub(super) struct Lexical {
    words: Words,
    parts: [Part; 3],
    facts: Vec<Facts>,
}

impl Lexical {
    pub fn new(entries: &[Entry]) -> Self {
        let words = Words::new();
        let mut known: HashMap<String, Vec<String>> = HashMap::new();
        let mut stems = |text: &str| words.stems_remembered(text, &mut known);
        // The types that many fields return are what the API is about.
        let mut uses: HashMap<&str, f32> = HashMap::new();
        entries
            .iter()
            .for_each(|entry| *uses.entry(entry.field.ty.inner_named_type()).or_default() += 1.0);
        let (mut texts, mut facts): ([Vec<String>; 3], Vec<Facts>) = Default::default();
        for entry in entries {
            let name = stems(&entry.field.name);
            let owner = if entry.depth == 0 { Vec::new() } else { stems(&entry.owner) };
            let described = [
                entry.field.description.as_deref().unwrap_or_default(),
                entry.field.ty.inner_named_type(),
            ]
            .map(&mut stems)
            .concat();
            texts
                .iter_mut()
                .zip([&name, &owner, &described])
                .for_each(|(texts, stems)| texts.push(stems.join(" ")));
            let prior = match entry.depth {
                0 => 1.1,
                _ if WRAPPERS.iter().any(|suffix| entry.owner.ends_with(suffix)) => 0.5,
                _ => (0.7 + 0.1 * uses.get(entry.owner.as_str()).map_or(0.0, |uses| uses.ln()))
                    .min(1.0),
            };
            facts.push(Facts { name, writes: !entry.kind.is_query(), prior });
        }
        Self { parts: texts.each_ref().map(|texts| Part::new(texts)), words, facts }
    }

    pub fn rank(&self, question: &str, limit: usize) -> Vec<usize> {
        let (terms, intent) = self.words.read(question);
        let mut scores: HashMap<usize, (f32, f32)> = HashMap::new();
        for alternatives in &terms {
            let mut found: HashMap<usize, (f32, f32)> = HashMap::new();
            for ((stem, closeness), (part, weight)) in alternatives
                .iter()
                .flat_map(|one| self.parts.iter().zip(WEIGHTS).map(move |part| (one, part)))
            {
                for hit in part.scorer.matches(&part.embedder.embed(stem)) {
                    let (score, (top, sum)) =
                        (hit.score * weight * closeness, found.entry(hit.id).or_default());
                    (*top, *sum) = (top.max(score), *sum + score);
                }
            }
            for (index, (top, sum)) in found {
                let (score, answered) = scores.entry(index).or_default();
                *score += top + ELSEWHERE * (sum - top);
                *answered += 1.0 / terms.len() as f32;
            }
        }
        let asked = |stem: &&String| terms.iter().flatten().any(|(term, _)| term == *stem);
        let weighed = scores.into_iter().filter_map(|(index, (score, answered))| {
            let facts = self.facts.get(index)?;
            // Each word of a name that nobody asked about makes the field something else.
            let covered =
                facts.name.iter().filter(asked).count() as f32 / facts.name.len().max(1) as f32;
            let fits = if matches!(
                (intent, facts.writes),
                (Intent::Read, true) | (Intent::Write, false)
            ) {
                0.6
            } else {
                1.0
            };
            Some((
                index,
                score * facts.prior * fits * (0.6 + 0.4 * covered) * (0.3 + 0.7 * answered),
            ))
        });
        best(weighed, limit)
    }
}
