//! What all threads of the server share.

use std::path::Path;
use std::sync::{Arc, Mutex};

use super::ServeOptions;
use super::lanes::TwoLanes;
use super::lock::locked;
use super::metrics::Metrics;
use super::polled::Polled;
use super::queue::Queue;
use crate::error::Result;
use crate::query::live::{Availability, Reading};
use crate::query::{Planner, Region, Wanted};
use crate::route::When;

pub struct Service {
    pub options: ServeOptions,
    pub lanes: TwoLanes,
    pub queue: Queue<QueuedRequest>,
    pub metrics: Metrics,
    pub feeds: Mutex<Vec<Arc<Polled>>>,
    /// Held by whoever prepares the next state.
    pub turn: Mutex<()>,
    current: Mutex<Arc<ServedState>>,
}

/// A loaded region, and what has been worked out from it.
pub struct ServedVersion {
    pub region: Region,
    /// Placing a feed's bikes on the streets costs more than a search, so it is done once.
    pub matches: Mutex<Vec<Match>>,
}

type Match = (Vec<Arc<Reading>>, Arc<Availability>);

/// A version with the real time of one moment. It never changes, and a request sees only one.
pub struct ServedState {
    pub version: Arc<ServedVersion>,
    /// The version's region, as `polls` revise it.
    pub region: Region,
    pub polls: Vec<Arc<Reading>>,
    /// About the sources of real time that have no state.
    pub warnings: Vec<String>,
}

/// What a request is answered with.
pub struct Responder<'a> {
    pub service: &'a Service,
    pub version: &'a ServedVersion,
    pub state: &'a ServedState,
    /// On the planned timetable and on the revised one, each made when it is first needed.
    pub planners: [Option<Planner<'a>>; 2],
}

pub type QueuedRequest = Box<dyn FnOnce(&mut Responder) + Send>;

impl Service {
    pub fn new(options: ServeOptions) -> Result<Self> {
        let version = ServedVersion::load(&options.dir)?;
        // A wrong default would fail every request.
        let terms = options.choices.terms(&version.region)?;
        terms.algorithm_for(&version.region, &When::Depart(0))?;
        let region = version.region.revised([])?;
        let state = ServedState { version, region, polls: Vec::new(), warnings: Vec::new() };
        Ok(Self {
            lanes: TwoLanes::new(options.threads.count(), options.queue_length()),
            queue: Queue::new(),
            metrics: Metrics::default(),
            feeds: Mutex::default(),
            turn: Mutex::default(),
            current: Mutex::new(Arc::new(state)),
            options,
        })
    }

    pub fn current(&self) -> Arc<ServedState> {
        locked(&self.current).clone()
    }

    /// Running requests finish on the old state, which is freed after the last of them.
    pub fn swap_to(&self, state: ServedState) {
        let old = std::mem::replace(&mut *locked(&self.current), Arc::new(state));
        self.queue.wake_all();
        drop(old);
    }
}

impl ServedVersion {
    pub fn load(dir: &Path) -> Result<Arc<Self>> {
        let region = Region::open_for(dir, &Wanted::AnyRequest)?;
        Ok(Arc::new(Self { region, matches: Mutex::default() }))
    }
}
