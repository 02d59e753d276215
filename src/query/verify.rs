//! Compares a region's answers to random queries with those of the brute-force search.

use std::collections::BTreeSet;
use std::fmt::{self, Display};
use std::path::Path;
use std::sync::atomic::{AtomicUsize, Ordering};

use fastrand::Rng;

use super::live::{LiveKind, LiveSources};
use super::{Control, Region, Wanted};
use crate::error::{Error, Result};
use crate::fetch::redacted;
use crate::import::text::for_terminal;
use crate::model::NEVER;
use crate::progress::Progress;
use crate::route::{
    self, Algorithm, Demand, Omissions, Question, Reached, Rules, Sampling, Targets, Verifier,
    Weights, When,
};

const MAX_REPORTED: usize = 10;

/// Checking the choice among equal journeys takes several more brute-force searches.
const THOROUGH_EVERY: usize = 10;

/// Of the scenarios, these are also asked for suggestions.
const SUGGEST_EVERY: usize = 4;

/// About ten seconds and a gigabyte.
const PATIENCE: usize = 10_000_000;

/// A brute-force search takes memory by the vertex. The gate runs no more at once than cover so many.
const GATE_VERTICES: usize = 30_000_000;

#[derive(Debug, Clone, clap::Args)]
#[group(id = "verification")]
pub struct VerifyOptions {
    /// How many plain queries to check
    #[arg(long, value_name = "N", default_value_t = 1000, value_parser = clap::value_parser!(u32).range(1..))]
    queries: u32,
    /// How many more to check with arrive-by, ranges, chosen operators, counted rentals, live
    /// state, limits and suggestions, in random combinations [default: a tenth of --queries]
    #[arg(long, value_name = "N")]
    scenarios: Option<u32>,
    /// The same seed gives the same queries
    #[arg(long, value_name = "N", default_value_t = 1)]
    seed: u64,
    /// Check only the query of this number, to repeat a difference
    #[arg(long, value_name = "N")]
    only: Option<usize>,
    /// Let no brute-force search give up. With limits or suggestions in a country, one can take hours
    #[arg(long)]
    exhaustive: bool,
    #[command(flatten)]
    live: LiveSources,
    #[arg(skip)]
    default_algorithm_only: bool,
}

/// What was found to agree.
pub struct Summary {
    plain: usize,
    scenarios: usize,
    algorithms: Vec<Algorithm>,
}

impl VerifyOptions {
    /// The quick check before a version is published.
    pub fn gate(queries: usize, seed: u64) -> Self {
        let (queries, live) = (queries.try_into().unwrap_or(u32::MAX), LiveSources::default());
        Self {
            queries,
            scenarios: Some(0),
            seed,
            only: None,
            exhaustive: false,
            live,
            default_algorithm_only: true,
        }
    }

    fn total(&self) -> usize {
        self.queries as usize + self.scenarios.unwrap_or(self.queries.div_ceil(10)) as usize
    }
}

/// Runs on rayon's current pool. Any difference is an error that says how to repeat it.
pub fn run(dir: &Path, options: &VerifyOptions, progress: &dyn Progress) -> Result<Summary> {
    let region = match options.default_algorithm_only {
        true => Region::open_for(dir, &Wanted::demands(vec![Demand::default()]))?,
        false => Region::open_for(dir, &Wanted::Everything)?,
    };
    compare(&region.with_live(&options.live)?, options, progress)
}

impl Region {
    /// Compares so many random queries, and a tenth as many scenarios, with a brute-force search.
    /// The same seed gives the same queries. A difference is an error that says how to repeat it.
    ///
    /// ```
    /// # let folder = tempfile::tempdir()?;
    /// # let region = velohop::Region::open(velohop::Build::demo(&folder)?.run()?.folder)?;
    /// let control = velohop::Control::new();
    /// region.verify(10, 1, &control)?;
    /// assert_eq!(control.progress().done, 11);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn verify(&self, queries: usize, seed: u64, control: &Control) -> Result<()> {
        let gate = VerifyOptions::gate(queries, seed);
        let options = VerifyOptions { scenarios: None, default_algorithm_only: false, ..gate };
        control.abandoning(|progress| compare(self, &options, progress).map(drop))
    }
}

fn compare(region: &Region, options: &VerifyOptions, progress: &dyn Progress) -> Result<Summary> {
    region.updates().warnings.due().for_each(|warning| tracing::warn!("{warning}"));
    let mut algorithms = region.algorithms();
    algorithms.truncate(if options.default_algorithm_only { 1 } else { usize::MAX });
    let numbers =
        Vec::from_iter((0..options.total()).filter(|&n| options.only.is_none_or(|only| n == only)));
    if numbers.is_empty() && options.only.is_some() {
        return Err(Error::usage(format!(
            "only: the queries are numbered from 0 to {}",
            options.total() - 1
        )));
    }
    let live = Rules { live: region.availability().state.clone(), ..Rules::default() };
    let trial = Trial { region, options, algorithms: &algorithms, live };
    let patience = if options.exhaustive { usize::MAX } else { PATIENCE };
    let verifier = Verifier::new(region.router()).with_patience(patience);
    let differences = trial.differences(&verifier, &numbers, progress);
    warn_of(*verifier.omissions());
    if differences.is_empty() {
        let plain = numbers.partition_point(|&number| number < options.queries as usize);
        return Ok(Summary { plain, scenarios: numbers.len() - plain, algorithms });
    }
    Err(Error::failure(format!(
        "{} of {} queries differ from the brute-force search, which is a fault in Velohop:\n{}",
        differences.len(),
        numbers.len(),
        differences[..differences.len().min(MAX_REPORTED)].join("\n")
    )))
}

fn warn_of(Omissions { shortened, unchecked, details, refused }: Omissions) {
    if refused > 0 {
        tracing::warn!("searches refused for the memory they need, and so not compared: {refused}");
    }
    if shortened + unchecked + details > 0 {
        tracing::warn!(
            "some brute-force searches were too large. Pareto sets compared only in their fastest \
             journey: {shortened}; not compared: {unchecked}; suggestions and choices between equal \
             journeys not checked: {details}. With --exhaustive none gives up"
        );
    }
}

struct Trial<'a> {
    region: &'a Region,
    options: &'a VerifyOptions,
    algorithms: &'a [Algorithm],
    /// The plain rules, with the state given by `--live`.
    live: Rules,
}

impl Trial<'_> {
    fn differences(
        &self,
        verifier: &Verifier,
        numbers: &[usize],
        progress: &dyn Progress,
    ) -> Vec<String> {
        progress.begin("verifying", numbers.len() as u64);
        let next = AtomicUsize::new(0);
        let threads = match self.options.default_algorithm_only {
            true => (GATE_VERTICES / self.region.network().vertex_count().max(1)).max(1),
            false => usize::MAX,
        };
        let found = rayon::broadcast(|thread| {
            if thread.index() >= threads {
                return Vec::new();
            }
            let (mut searcher, mut found) = (self.region.router().searcher(), Vec::new());
            while let Some(&number) = numbers.get(next.fetch_add(1, Ordering::Relaxed)) {
                for (question, rules) in self.cases(number) {
                    let mut faults =
                        verifier.check(&mut searcher, &question, &rules, self.algorithms);
                    if number % THOROUGH_EVERY == 0 && !self.options.default_algorithm_only {
                        faults.extend(verifier.check_choice(&mut searcher, &question, &rules));
                        faults.extend(self.check_matrix(&mut searcher, &question, &rules));
                    }
                    if number >= self.options.queries as usize && number % SUGGEST_EVERY == 0 {
                        faults.extend(verifier.check_suggestions(
                            &mut searcher,
                            &question,
                            &rules,
                            Weights::default(),
                        ));
                    }
                    if !faults.is_empty() {
                        found.push((number, self.report(number, &question, &rules, &faults)));
                        break;
                    }
                }
                progress.advance(1);
            }
            found
        });
        let mut found = found.concat();
        found.sort();
        found.into_iter().map(|(_, report)| report).collect()
    }

    /// Whether the sweep of `matrix` agrees with the single search.
    fn check_matrix(
        &self,
        searcher: &mut route::Searcher,
        question: &Question,
        rules: &Rules,
    ) -> Option<String> {
        let router = self.region.router();
        let [end, far] = match question.when {
            When::Depart(_) => [&question.from, &question.to],
            When::Arrive(_) => [&question.to, &question.from],
            When::Between(..) => return None,
        };
        let algorithm = router.choose_for_many(None, rules).ok()?;
        let sampling = Sampling::new(question.when, NEVER);
        let targets = Targets::new(vec![far.clone()], &sampling, rules, algorithm);
        let swept = searcher.row(end, &targets).ok()?[0];
        let fastest = searcher.search(question, rules, algorithm).ok()?.found.pop();
        let single = fastest.map(|it| Reached { secs: it.arrival - it.departure, trips: it.trips });
        (swept != single).then(|| format!("the matrix has {swept:?}, the single query {single:?}"))
    }

    /// Each query has a generator of its own, so that it does not depend on the threads.
    fn cases(&self, number: usize) -> Vec<(Question, Rules)> {
        let mut rng =
            Rng::with_seed(Rng::with_seed(self.options.seed).u64(..) ^ (number as u64) << 20);
        let (router, live) = (self.region.router(), &self.live.live);
        if number >= self.options.queries as usize {
            let (question, rules) = route::random_scenario(router, &mut rng);
            return vec![(question, Rules { live: live.clone().or(rules.live), ..rules })];
        }
        let question = route::random_question(router.parts(), &mut rng);
        let with_live = live.is_some().then(|| (question.clone(), self.live.clone()));
        [(question, Rules::default())].into_iter().chain(with_live).collect()
    }

    fn report(
        &self,
        number: usize,
        question: &Question,
        rules: &Rules,
        faults: &[String],
    ) -> String {
        let VerifyOptions { queries, seed, .. } = self.options;
        let scenarios = self.options.total() - *queries as usize;
        let [live, realtime] = [LiveKind::Gbfs, LiveKind::Realtime].map(|kind| {
            let shown = |value: &String| match value.split_once('=') {
                Some((id, source)) => flag(kind.flag(), &format!("{id}={}", redacted(source))),
                None => flag(kind.flag(), value),
            };
            String::from_iter(self.options.live.values(kind).iter().map(shown))
        });
        let name = self.region.name();
        let mut lines = faults.to_vec();
        lines.push(format!(
            "repeat: velohop verify {name} --queries {queries} --scenarios {scenarios} \
             --seed {seed} --only {number}{live}{realtime}"
        ));
        let live = if rules.live.is_some() { live } else { String::new() };
        // Made-up live state and hours have no files that `plan` could read.
        if rules.restrictions.is_none() && (rules.live.is_none() || !live.is_empty()) {
            lines.push(format!(
                "see it: {}{live}{realtime}",
                plan_command(self.region, question, rules)
            ));
        }
        let lines: Vec<_> = lines.iter().map(|line| for_terminal(line)).collect();
        format!("query {number}:\n  {}", lines.join("\n  "))
    }
}

fn plan_command(region: &Region, question: &Question, rules: &Rules) -> String {
    let time = |name, time| flag(name, &region.clock().instant(time).to_string());
    let mut command = format!("velohop-query plan {}", quoted(&region.dir().to_string_lossy()));
    command += &flag("from", &region.spelling(&question.from));
    command += &flag("to", &region.spelling(&question.to));
    command += &match question.when {
        When::Depart(depart) => time("depart", depart),
        When::Arrive(by) => time("arrive", by),
        When::Between(first, last) => [time("depart", first), time("depart-until", last)].concat(),
    };
    if let Some(operators) = &rules.operators {
        let names = &region.network().bikes.operator_names;
        let list = Vec::from_iter(operators.iter().map(|&operator| &names[operator])).join(",");
        command += &flag("operators", if list.is_empty() { "none" } else { &list });
    }
    let limits = &rules.limits;
    let minutes = |secs: i32| f64::from(secs) / 60.0;
    let numbers = [
        ("max-walk", limits.walk.map(minutes)),
        ("max-bike", limits.bike.map(minutes)),
        ("max-trips", limits.trips.map(f64::from)),
        ("max-rentals", limits.rentals.map(f64::from)),
    ];
    command
        .extend(numbers.iter().filter_map(|(name, most)| Some(flag(name, &(*most)?.to_string()))));
    if let Some(lines) = &limits.lines {
        let kinds = region.timetable().trips.line_kinds.entries().zip(lines.iter());
        let kinds = BTreeSet::from_iter(kinds.filter(|it| *it.1).map(|it| it.0.1));
        command += &flag(
            "vehicles",
            &if kinds.is_empty() { "none".into() } else { Vec::from_iter(kinds).join(",") },
        );
    }
    let switches = [
        (rules.count_rentals, " --count-rentals"),
        (limits.no_bike_on_board, " --no-bike-on-board"),
        (limits.own_bike, " --own-bike"),
    ];
    command.extend(switches.iter().filter(|it| it.0).map(|it| it.1));
    command
}

fn flag(name: &str, value: &str) -> String {
    format!(" --{name} {}", quoted(value))
}

/// As one word for a POSIX shell.
pub fn quoted(text: &str) -> String {
    match text.chars().all(|c| c.is_ascii_alphanumeric() || "+,-./:=_".contains(c)) {
        true => text.into(),
        false => format!("'{}'", text.replace('\'', r"'\''")),
    }
}

impl Display for Summary {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let names: Vec<_> = self.algorithms.iter().map(|algorithm| algorithm.name()).collect();
        write!(
            out,
            "No difference from the brute-force search in {} plain and {} scenario queries ({}).",
            self.plain,
            self.scenarios,
            names.join(", ")
        )
    }
}
