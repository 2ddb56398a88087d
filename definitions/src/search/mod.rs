//! Ranks fields or tools by how well their names and descriptions match a question, with BM25.

mod weights;
mod words;

use std::collections::HashMap;

use bm25::{Embedder, EmbedderBuilder, Scorer, Tokenizer};
use heck::ToSnakeCase;

use crate::english::AFTER_SUBJECT;
use crate::text::is_in;
use weights::*;
use words::{Intent, Words};

/// One thing that can be found.
pub struct Document {
    pub name: String,
    /// Other names for the field or tool, and the names of what it belongs to.
    pub context: String,
    pub description: String,
    /// Text about its arguments.
    pub details: String,
    pub writes: bool,
    /// How likely the document is to be wanted, whatever the question.
    pub prior: f32,
}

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
        let embedder = EmbedderBuilder::with_tokenizer_and_fit_to_corpus(Spaces, &corpus).b(LENGTH_PENALTY).build();
        let mut scorer = Scorer::new();
        for (index, text) in corpus.iter().enumerate() {
            scorer.upsert(&index, embedder.embed(text));
        }
        Self { embedder, scorer }
    }
}

struct Facts {
    name: Vec<String>,
    /// The last word of the name, as it is spelt, before any that only say how it is asked or answered.
    ending: String,
    writes: bool,
    prior: f32,
}

pub struct Index {
    words: Words,
    parts: [Part; 4],
    facts: Vec<Facts>,
}

impl Index {
    pub fn new(documents: impl Iterator<Item = Document>) -> Self {
        let words = Words::new();
        let mut known: HashMap<String, Vec<String>> = HashMap::new();
        let (mut texts, mut facts): ([Vec<String>; 4], Vec<Facts>) = Default::default();
        for Document { name, context, description, details, writes, prior } in documents {
            let ending = name
                .to_snake_case()
                .split('_')
                .take_while(|word| !is_in(AFTER_SUBJECT, word))
                .last()
                .map(str::to_owned);
            let ending = ending.unwrap_or_default();
            let stems = [name, context, description, details].map(|text| words.stems_remembered(&text, &mut known));
            for (texts, stems) in texts.iter_mut().zip(&stems) {
                texts.push(stems.join(" "));
            }
            let [mut name, ..] = stems;
            // The `pk` of `user_by_pk` does not change what the tool is about.
            name.retain(|stem| stem != "pk");
            name.dedup();
            facts.push(Facts { name, ending, writes, prior });
        }
        Self { parts: texts.each_ref().map(|texts| Part::new(texts)), words, facts }
    }

    /// The places of the best documents among those that are `allowed`.
    pub fn rank(&self, question: &str, limit: usize, allowed: impl Fn(usize) -> bool) -> Vec<usize> {
        let (terms, intent) = self.words.read(question);
        let weight_of = |term: &Vec<(String, f32)>| term.iter().map(|(_, weight)| *weight).fold(0.0, f32::max);
        let all: f32 = terms.iter().map(weight_of).sum();
        let mut scores: HashMap<usize, (f32, f32)> = HashMap::new();
        for alternatives in &terms {
            let own = weight_of(alternatives);
            let mut found: HashMap<usize, (f32, f32)> = HashMap::new();
            for ((stem, closeness), (part, weight)) in
                alternatives.iter().flat_map(|one| self.parts.iter().zip(BY_TEXT).map(move |part| (one, part)))
            {
                for hit in part.scorer.matches(&part.embedder.embed(stem)) {
                    let (score, (top, sum)) = (hit.score * weight * closeness, found.entry(hit.id).or_default());
                    (*top, *sum) = (top.max(score), *sum + score);
                }
            }
            for (index, (top, sum)) in found {
                let (score, answered) = scores.entry(index).or_default();
                *score += top + ELSEWHERE * (sum - top);
                *answered += own / all;
            }
        }
        let asked = |stem: &&String| terms.iter().flatten().any(|(term, _)| term == *stem);
        let spelt = question.to_snake_case();
        let weighed = scores.into_iter().filter_map(|(index, (score, answered))| {
            let facts = self.facts.get(index).filter(|_| allowed(index))?;
            // Each word of a name that the question lacks makes the field a worse match.
            let covered = facts.name.iter().filter(asked).count() as f32 / facts.name.len().max(1) as f32;
            let is_other_kind = matches!((intent, facts.writes), (Intent::Read, true) | (Intent::Write, false));
            // Stems do not tell `issue` from `issues`, but only the second gives a list.
            let is_same_plural = facts.ending.ends_with('s') && spelt.split('_').any(|word| word == facts.ending);
            let fits = if is_other_kind { OTHER_KIND } else { 1.0 } * if is_same_plural { SAME_PLURAL } else { 1.0 };
            let (covered, answered) = (COVERED.0 + COVERED.1 * covered, ANSWERED.0 + ANSWERED.1 * answered);
            let is_said = facts.name.len() == terms.len()
                && facts
                    .name
                    .iter()
                    .all(|stem| terms.iter().any(|term| term.first().is_some_and(|(own, _)| own == stem)));
            Some((index, score * facts.prior * fits * covered * answered * if is_said { EXACT_NAME } else { 1.0 }))
        });
        best(weighed, limit)
    }
}

/// The indices with the highest scores. Ties go to the earlier.
pub fn best(scores: impl IntoIterator<Item = (usize, f32)>, limit: usize) -> Vec<usize> {
    let mut scores: Vec<(usize, f32)> = scores.into_iter().collect();
    scores.sort_unstable_by(|a, b| b.1.total_cmp(&a.1).then(a.0.cmp(&b.0)));
    scores.into_iter().take(limit).map(|(index, _)| index).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_tool_that_a_plain_request_names_comes_first() {
        let names = "run_or_error runs_or_error run_tags_or_error audit_log log_entry login create_dataset_split \
            create_dataset_label create_dataset dataset delete_project_annotations project_token_delete project_delete";
        let names: Vec<&str> = names.split_whitespace().collect();
        let index = Index::new(names.iter().map(|name| Document {
            name: (*name).to_owned(),
            context: String::new(),
            description: String::new(),
            details: String::new(),
            writes: ["create", "delete", "login"].iter().any(|verb| name.contains(verb)),
            prior: 1.0,
        }));
        let first = |question| index.rank(question, 1, |_| true).first().and_then(|place| names.get(*place)).copied();
        assert_eq!(
            ["list runs", "get run", "log in", "create dataset", "delete project"].map(first),
            ["runs_or_error", "run_or_error", "login", "create_dataset", "project_delete"].map(Some)
        );
    }
}
