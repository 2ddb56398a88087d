//! Calls a tool page after page within the limits, and words the answer.

use std::collections::{BTreeSet, HashSet};
use std::hash::{BuildHasher, RandomState};
use std::time::Duration;

use mcp_codegen_definitions::path::Path;
use rmcp::model::{JsonObject, ProgressNotificationParam};
use serde_json::Value;
use tokio::time::Instant;

use super::faults::{self, Stop};
use super::list;
use super::question::{Plan, Question};
use super::settings::Summarize;
use super::tally::Tally;
use super::term::Place;
use super::value::NULL;
use crate::json::{self, Step};
use crate::result_budget::pages::{Count, Onward, Pages, says_it_has_more};
use crate::result_budget::{Uncut, fits};
use crate::server::routes::Route;
use crate::server::stage::{Answer, Call, Later};
use crate::tools::Tool;
use crate::{Error, ErrorKind, document};

const BETWEEN_REPORTS: Duration = Duration::from_millis(500);

pub(super) struct Reading<'r, 'a> {
    /// That of `summarize_rows` itself.
    pub call: &'r Call<'a>,
    pub route: &'a Route,
    pub tool: &'a Tool,
    pub stages: Later,
    pub limits: &'r Summarize,
    /// The tokens that the answer may take.
    pub budget: Option<usize>,
}

/// How far a summary has come.
struct Progress {
    started: Instant,
    reported: Option<Instant>,
    pages: usize,
    rows: usize,
    /// Of the paged list, whose items are the rows unless those lie inside them.
    count: Count,
    /// The items that were null, and so no rows.
    nulls: usize,
}

impl Reading<'_, '_> {
    pub async fn run(&self, question: Question) -> Result<String, Error> {
        let mut progress =
            Progress { started: Instant::now(), reported: None, pages: 0, rows: 0, count: Count::default(), nulls: 0 };
        let document = document::without_literals(&self.tool.document.text);
        let pages = Pages::new(self.tool, document.as_deref());
        let (tree, mut asked) = (pages.keys(), question.arguments.clone());
        self.route.check(&mut asked)?;
        let (mut lists, mut first) = (list::known(self.tool, &tree, question.rows.as_deref())?, None);
        if lists.is_empty() {
            let page = self.page(&asked, &mut progress).await.map_err(Stop::into_error)?;
            (lists, first) = (list::in_result(&page, &Path::default()), Some(page));
        }
        let ((place, plan), mut arguments) = (list::choose(&question, &tree, &lists)?, asked.clone());
        list::include_parts(self.tool, &place, &plan, &mut arguments);
        let first = match first.filter(|_| arguments == asked) {
            Some(page) => page,
            None => self
                .first_page(&pages, (&place, &plan), &mut arguments, &mut progress)
                .await
                .map_err(Stop::into_error)?,
        };
        let mut tally = Tally::new(&plan, self.limits.groups);
        match self.read(&pages, (&place, &plan), (arguments, first), (&mut tally, &mut progress)).await {
            Ok(()) => Ok(self.answer(tally, &progress, None)),
            Err(Stop::Fault(error)) => Err(error),
            Err(Stop::Short(why)) => {
                let text = self.answer(tally, &progress, Some(&why.to_string()));
                let mut error = Error::new(why.kind(), text);
                error.sign_in = why.sign_in;
                Err(error)
            }
        }
    }

    /// It asks for large pages. If the API refuses those, it goes by the tool's own size.
    async fn first_page(
        &self,
        pages: &Pages<'_>,
        (place, plan): (&Place<'_>, &Plan),
        arguments: &mut JsonObject,
        progress: &mut Progress,
    ) -> Result<String, Stop> {
        let mut wide = arguments.clone();
        for paging in list::plans_in_use(self.tool, place, plan) {
            let changed = pages.widened(&wide, paging, (self.limits.rows as u64).saturating_add(1));
            wide.extend(changed.into_iter().flatten());
        }
        match self.page(&wide, progress).await {
            Err(Stop::Short(error))
                if wide != *arguments && matches!(error.kind(), ErrorKind::GraphQl | ErrorKind::Upstream) =>
            {
                self.page(arguments, progress).await
            }
            result => result.inspect(|_| *arguments = wide),
        }
    }

    async fn read(
        &self,
        pages: &Pages<'_>,
        (place, plan): (&Place<'_>, &Plan),
        (mut arguments, mut data): (JsonObject, String),
        (tally, progress): (&mut Tally<'_>, &mut Progress),
    ) -> Result<(), Stop> {
        let (hasher, mut asked) = (RandomState::new(), HashSet::new());
        let (mut previous, mut may_repeat): (Vec<u64>, bool) = Default::default();
        loop {
            let (list, items) = match paged_list(&data, &place.rows) {
                Some(found) => found,
                None if progress.count.items == 0 => return Err(faults::no_list_at(&place.rows, &data).into()),
                None => return Err(faults::list_has_gone()),
            };
            let all = json::items(items).map(Iterator::collect::<Vec<&str>>).unwrap_or_default();
            let hashes: Vec<u64> = all.iter().map(|item| hasher.hash_one(item)).collect();
            if !(may_repeat && hashes == previous) {
                if repeats(&all, &hashes, &previous) {
                    return Err(faults::page_repeats());
                }
                self.check_inner_lists(pages, (place, plan), (&arguments, &data), &list)?;
                place.each_row(&data, &mut Vec::new(), &mut |row| {
                    if progress.rows >= self.limits.rows {
                        return Err(faults::too_many_rows(self.limits.rows));
                    }
                    tally.add(row).inspect(|()| progress.rows += 1)
                })?;
                progress.count.items += all.len() as u64;
                progress.nulls += all.iter().filter(|item| **item == NULL).count();
            }
            previous = hashes;
            match pages.after(&arguments, &data, (&list, all.len()), &mut progress.count) {
                Onward::End => {
                    let Count { items, total, .. } = progress.count;
                    return total
                        .filter(|own| *own != items)
                        .map_or(Ok(()), |own| Err(faults::other_total(own, items)));
                }
                Onward::Stuck => return Err(faults::cannot_page_on()),
                Onward::With { changed, may_repeat: may } => {
                    if !asked.insert(hasher.hash_one(Value::from(changed.clone()).to_string())) {
                        return Err(faults::page_repeats());
                    }
                    may_repeat = may;
                    arguments.extend(changed);
                }
            }
            self.report(progress).await;
            data = self.page(&arguments, progress).await?;
        }
    }

    /// Only the `paged` list is read on, so any other that a path goes through must be whole.
    fn check_inner_lists(
        &self,
        pages: &Pages<'_>,
        (place, plan): (&Place<'_>, &Plan),
        (arguments, data): (&JsonObject, &str),
        paged: &Path,
    ) -> Result<(), Stop> {
        let planned = list::plans_in_use(self.tool, place, plan).into_iter().filter(|own| own.list != *paged);
        let mut cut = planned.filter(|own| pages.may_lack_items(arguments, data, own)).map(|own| &*own.list);
        let paths = plan.terms().into_iter().map(|term| &term.path).chain([&place.rows]);
        let starts = paths.flat_map(|path| (1..=path.len()).filter_map(|length| path.get(..length)));
        let starts: BTreeSet<&[String]> = starts.filter(|start| !paged.starts_with(start)).collect();
        let found = cut.next().or_else(|| starts.into_iter().find(|start| says_it_has_more(data, start)));
        found.map_or(Ok(()), |list| Err(faults::inner_list_is_cut(&list.join("."))))
    }

    async fn page(&self, arguments: &JsonObject, progress: &mut Progress) -> Result<String, Stop> {
        if progress.pages >= self.limits.pages {
            return Err(faults::too_many_pages(self.limits.pages));
        }
        progress.pages += 1;
        let Call { server, routes, context, .. } = self.call;
        let mut call = Call::new(server, routes, &self.route.name, arguments.clone(), context.clone());
        call.marks.insert(Uncut);
        let left = self.limits.time.saturating_sub(progress.started.elapsed());
        // A page that is at hand, as from a cache, would never meet the timeout.
        let answer =
            if left.is_zero() { None } else { tokio::time::timeout(left, self.stages.run(&mut call)).await.ok() };
        match answer.ok_or_else(|| faults::out_of_time(self.limits.time))? {
            Ok(Answer::Text(data)) => Ok(data),
            Ok(Answer::Question(_)) => Err(faults::not_a_read_tool(&self.route.name).into()),
            Err(error) => Err(faults::page_failed(error, progress.count.items > 0)),
        }
    }

    /// It also lets other tasks run, so that a cancellation is seen.
    async fn report(&self, progress: &mut Progress) {
        tokio::task::yield_now().await;
        let Some(request) = self.call.client.as_ref().map(|client| client.request) else { return };
        let is_due = progress.reported.is_none_or(|last| last.elapsed() >= BETWEEN_REPORTS);
        if let Some(token) = request.meta.get_progress_token().filter(|_| is_due) {
            let mut news = ProgressNotificationParam::new(token, progress.count.items as f64);
            (news.total, news.message) =
                (progress.count.total.map(|all| all as f64), Some(format!("{} rows read", progress.rows)));
            progress.reported = Some(Instant::now());
            // A client that has gone cancels the call anyway.
            _ = request.peer.notify_progress(news).await;
        }
    }

    /// A summary that stopped has its rows under another key, so that no reader takes them for the whole.
    fn answer(&self, tally: Tally<'_>, progress: &Progress, stopped: Option<&str>) -> String {
        let counts = [
            ("rowsRead", Some(progress.rows as u64)),
            ("nullRows", Some(progress.nulls as u64).filter(|nulls| *nulls > 0)),
            ("rowsMatched", Some(tally.matched as u64)),
            ("groups", tally.groups().map(|groups| groups as u64)),
        ];
        let counts: String =
            counts.iter().filter_map(|(key, count)| Some(format!(r#""{key}":{},"#, (*count)?))).collect();
        let start = match stopped {
            None => format!(r#"{{"complete":true,{counts}"rows":["#),
            Some(why) => format!(r#"{{"complete":false,"stopped":{},{counts}"partialRows":["#, Value::from(why)),
        };
        let rows = tally.rows();
        let with = |shown: usize| {
            let note = if shown < rows.len() { faults::rows_do_not_fit(shown) } else { String::new() };
            format!("{start}{}]{note}}}", rows.get(..shown).unwrap_or_default().join(","))
        };
        let counts: Vec<usize> = (1..=rows.len()).collect();
        with(self.budget.map_or(rows.len(), |budget| counts.partition_point(|shown| fits(&with(*shown), budget))))
    }
}

/// The outermost list on the way to the rows, with its JSON.
fn paged_list<'t>(data: &'t str, rows: &Path) -> Option<(Path, &'t str)> {
    let (mut path, mut value) = (Path::default(), data);
    for key in rows.iter() {
        (path, value) = (path.with(key), Step::Key(key).enter(value)?);
        if value.starts_with('[') {
            return Some((path, value));
        }
    }
    None
}

/// Whether a page has rows of the one before it. Rows without an `id` may be alike by right, so of those only a whole
/// page counts, and not even that if all its rows are alike.
fn repeats(items: &[&str], hashes: &[u64], previous: &[u64]) -> bool {
    let (own, before): (HashSet<&u64>, HashSet<&u64>) = (hashes.iter().collect(), previous.iter().collect());
    let are_told_apart = own.len() == hashes.len() && before.len() == previous.len();
    let is_met_again = |(item, hash): (&&str, &u64)| before.contains(hash) && item.contains(r#""id":"#);
    (own.len() > 1 && hashes == previous) || (are_told_apart && items.iter().zip(hashes).any(is_met_again))
}
