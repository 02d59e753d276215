//! A published region in memory, with only the files that its queries need.

use std::path::Path;
use std::sync::{Arc, OnceLock};

use jiff::civil::Date;
use rayon::join;

use super::clock::Clock;
use super::names::{NameIndex, NameSearch};
use super::operators;
use super::updates::{Availability, Updates};
use crate::artifact::{Manifest, Part, Published, SourceKind};
use crate::error::Result;
use crate::import::realtime::TripIndex;
use crate::model::columns::Stored;
use crate::model::{Network, Revised, Scenery, Shapes, Timetable};
use crate::route::{self, Algorithm, Demand, Expanded, Parts, Router};

/// One version of a published region, which any number of threads can search.
pub struct Region {
    base: Arc<RegionBase>,
    /// On the timetable as updated.
    router: Arc<Router>,
    updates: Arc<Updates>,
    availability: Availability,
}

/// What a region shares with its revisions.
struct RegionBase {
    published: Published,
    planned: Arc<Router>,
    clock: Clock,
    scenery: Scenery,
    shapes: Shapes,
    names: OnceLock<NameIndex>,
    trips: OnceLock<Option<TripIndex>>,
}

/// What a region will be asked.
pub enum Wanted {
    /// Every algorithm, at its fastest.
    Everything,
    /// Every algorithm, without the files that only speed up one that is never chosen.
    AnyRequest,
    /// Requests of these kinds, perhaps with an algorithm or a list of operators.
    Only { algorithm: Option<Algorithm>, operators: Option<String>, demands: Vec<Demand> },
}

impl Wanted {
    pub fn demands(demands: Vec<Demand>) -> Self {
        Self::Only { algorithm: None, operators: None, demands }
    }
}

impl Region {
    /// Loads the region published at `dir`, such as `artifacts/NAME`. Versions published later do
    /// not affect it.
    pub fn open(dir: impl AsRef<Path>) -> Result<Self> {
        Self::open_for(dir.as_ref(), &Wanted::AnyRequest)
    }

    /// Its name in the configuration.
    pub fn name(&self) -> &str {
        &self.manifest().region
    }

    /// The IANA name of the time zone of its clock.
    pub fn timezone(&self) -> &str {
        &self.timetable().calendar.timezone
    }

    /// The first and the last date on which a journey can start.
    pub fn dates(&self) -> [Date; 2] {
        self.clock().built_dates()
    }

    /// The credits that must be shown with its results.
    pub fn attribution(&self) -> &[String] {
        &self.manifest().attribution
    }

    pub(crate) fn open_for(dir: &Path, wanted: &Wanted) -> Result<Self> {
        let published = Published::open(dir)?;
        let built = |algorithm| files_of(algorithm).all(|part| published.has(part));
        let mut network: Option<Network> = None;
        let algorithms: Vec<_> = match wanted {
            Wanted::Everything | Wanted::AnyRequest => {
                Algorithm::ALL.into_iter().filter(|&one| built(one)).collect()
            }
            // Whether a named algorithm is exact is judged for each request.
            Wanted::Only { algorithm: named @ Some(_), .. } => {
                vec![Algorithm::choose(*named, Demand::default(), built)?]
            }
            Wanted::Only { operators: list, demands, .. } => {
                let mut changes_bikes = false;
                if let Some(list) = list {
                    let bikes = &network.insert(published.load(Part::Network)?).bikes;
                    changes_bikes |= operators::subset(bikes, list)?.is_some();
                }
                let choose = |&demand: &Demand| {
                    let changes_bikes = changes_bikes || demand.changes_bikes;
                    Algorithm::choose(None, Demand { changes_bikes, ..demand }, built)
                };
                demands.iter().map(choose).collect::<Result<_>>()?
            }
        };
        // Hulls and bounds speed up the unpacking of any algorithm's journeys.
        let mut helpful = vec![Part::Hulls, Part::Bounds];
        if let Wanted::Everything | Wanted::Only { algorithm: Some(_), .. } = wanted {
            helpful.extend(algorithms.iter().filter_map(|algorithm| match algorithm {
                Algorithm::UltraOeOp => Some(Part::Buckets),
                Algorithm::UltraOe => Some(Part::UnprunedBuckets),
                _ => None,
            }));
        }
        if algorithms.iter().any(|it| it.uses_shortcuts() && !it.is_unpruned()) {
            helpful.push(Part::TripBounds);
        }
        helpful.retain(|&part| published.has(part));
        let files = algorithms.into_iter().flat_map(files_of).chain(helpful).collect();
        let parts = Loader { published: &published, files }.parts(network)?;
        let clock = Clock::new(&parts.timetable.calendar)?;
        let scenery = load_or_empty(&published, Part::Scenery)?;
        let (shapes, names) = (load_or_empty(&published, Part::Shapes)?, OnceLock::new());
        let (router, trips) = (Arc::new(Router::new(parts)), OnceLock::new());
        let base =
            RegionBase { published, planned: router.clone(), clock, scenery, shapes, names, trips };
        let (updates, availability) = Default::default();
        Ok(Self { base: Arc::new(base), router, updates, availability })
    }

    /// On a revision of the planned timetable, or else on that itself.
    pub(super) fn with_updates(&self, revised: Option<&Revised>, updates: Updates) -> Self {
        let planned = &self.base.planned;
        let router = revised.map_or_else(|| planned.clone(), |it| Arc::new(planned.revised(it)));
        let (updates, availability) = (Arc::new(updates), Availability::default());
        Self { base: self.base.clone(), router, updates, availability }
    }

    /// On the same timetable.
    pub(super) fn with_availability(&self, availability: Availability) -> Self {
        let (router, updates) = (self.router.clone(), self.updates.clone());
        Self { base: self.base.clone(), router, updates, availability }
    }

    pub(crate) fn availability(&self) -> &Availability {
        &self.availability
    }

    pub(crate) fn updates(&self) -> &Updates {
        &self.updates
    }

    pub(super) fn planned_timetable(&self) -> &Timetable {
        &self.base.planned.parts().timetable
    }

    /// The first call builds it. `None` for a region of format 1.
    pub(super) fn trip_index(&self) -> Option<&TripIndex> {
        self.base.trips.get_or_init(|| TripIndex::new(self.planned_timetable())).as_ref()
    }

    pub(crate) fn published(&self) -> &Published {
        &self.base.published
    }

    pub(crate) fn manifest(&self) -> &Manifest {
        self.base.published.manifest()
    }

    pub(crate) fn source_ids(&self, kind: SourceKind) -> Vec<&str> {
        let sources = self.manifest().sources.iter().filter(|source| source.kind == kind);
        sources.map(|source| source.id.as_str()).collect()
    }

    pub(crate) fn dir(&self) -> &Path {
        self.base.published.dir()
    }

    pub(crate) fn router(&self) -> &Router {
        &self.router
    }

    pub(crate) fn timetable(&self) -> &Timetable {
        &self.router.parts().timetable
    }

    pub(crate) fn network(&self) -> &Network {
        &self.router.parts().network
    }

    pub(crate) fn clock(&self) -> &Clock {
        &self.base.clock
    }

    pub(crate) fn scenery(&self) -> &Scenery {
        &self.base.scenery
    }

    pub(crate) fn shapes(&self) -> &Shapes {
        &self.base.shapes
    }

    /// The first call builds the index.
    pub(crate) fn names(&self) -> NameSearch<'_> {
        let towns = &self.base.scenery.towns;
        NameSearch {
            index: self.base.names.get_or_init(|| NameIndex::new(self.planned_timetable(), towns)),
            towns,
        }
    }

    /// Those whose files are loaded, the fastest first.
    pub(crate) fn algorithms(&self) -> Vec<Algorithm> {
        Algorithm::ALL.into_iter().filter(|&algorithm| self.router.has(algorithm)).collect()
    }
}

/// For a file that format 1 lacks.
fn load_or_empty<T: Stored + Default>(published: &Published, part: Part) -> Result<T> {
    if published.has(part) { published.load(part) } else { Ok(T::default()) }
}

/// What an algorithm reads beyond the timetable, the network and the cores.
fn files_of(algorithm: Algorithm) -> impl Iterator<Item = Part> {
    algorithm.needs().iter().map(move |part| match (part, algorithm.is_unpruned()) {
        (route::Need::Hulls, _) => Part::Hulls,
        (route::Need::Bounds, _) => Part::Bounds,
        (route::Need::Expansion, false) => Part::Expansion,
        (route::Need::Expansion, true) => Part::UnprunedExpansion,
        (route::Need::StopShortcuts, false) => Part::StopShortcuts,
        (route::Need::StopShortcuts, true) => Part::UnprunedStopShortcuts,
        (route::Need::EventShortcuts, _) => Part::EventShortcuts,
    })
}

struct Loader<'a> {
    published: &'a Published,
    files: Vec<Part>,
}

impl Loader<'_> {
    /// `network` is there when the choice of files depended on it.
    fn parts(&self, network: Option<Network>) -> Result<Parts> {
        let all = self.published;
        let pruned = [Part::Expansion, Part::Buckets, Part::StopShortcuts];
        let unpruned =
            [Part::UnprunedExpansion, Part::UnprunedBuckets, Part::UnprunedStopShortcuts];
        let base = || {
            join(
                || all.load(Part::Timetable),
                || network.map_or_else(|| all.load(Part::Network), Ok),
            )
        };
        let small = || (self.optional(Part::Hulls), self.optional(Part::Bounds));
        let contracted = || join(|| all.load(Part::Cores), small);
        let expanded = || (self.expanded(pruned, true), self.expanded(unpruned, false));
        let (((timetable, network), (cores, (hulls, bounds))), (pruned, unpruned)) =
            join(|| join(base, contracted), expanded);
        let (timetable, network, cores) =
            (Arc::new(timetable?), Arc::new(network?), Arc::new(cores?));
        let (hulls, bounds, pruned, unpruned) = (hulls?, bounds?, pruned?, unpruned?);
        Ok(Parts { timetable, network, cores, hulls, bounds, least_times: None, pruned, unpruned })
    }

    fn expanded(&self, files: [Part; 3], is_pruned: bool) -> Result<Option<Expanded>> {
        let [expansion, buckets, stops] = files;
        let ((expansion, buckets), (stops, events)) = join(
            || (self.optional(expansion), self.optional(buckets)),
            || {
                (
                    self.optional(stops),
                    if is_pruned { self.optional(Part::EventShortcuts) } else { Ok(None) },
                )
            },
        );
        let trip_bounds = if is_pruned { self.optional(Part::TripBounds)? } else { None };
        let (buckets, stops, events) = (buckets?, stops?, events?);
        Ok(expansion?.map(|expansion| Expanded { expansion, buckets, trip_bounds, stops, events }))
    }

    fn optional<T: Stored>(&self, part: Part) -> Result<Option<Arc<T>>> {
        self.files.contains(&part).then(|| self.published.load(part).map(Arc::new)).transpose()
    }
}
