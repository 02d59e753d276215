//! The timetable of the built dates.
//!
//! A dated run is only a start time and a reference to a *profile*, the times of its calls
//! relative to that start. Profiles are shared, so a week costs little more than a day.

use super::{
    CallNotes, Changes, Coord, Entrances, FeedKeys, Id, IdVec, LineId, Lists, RouteId, RunId, Secs,
    Side, StopId, Texts, Time, TripId,
};

/// The most calls that a route can have: a shortcut label holds 11 bits of position.
pub const MAX_CALLS: usize = 2000;

/// How many routes a run tries to join. Only thousands of copies of one trip come near it.
pub const MAX_TRIED_ROUTES: usize = 256;

ids! {
    /// A parent station, which stands for all its platforms.
    StationId,
}

stored! {
    /// The dates that a build covers.
    pub struct Calendar {
        /// The Unix time of [`Time`] zero: 00:00 on the first date in `timezone`.
        pub epoch: i64,
        /// An IANA name.
        pub timezone: String,
        pub days: u32,
        /// The end of the last date: queries depart in `0..end`.
        pub end: Time,
        pub max_journey: Secs,
    }
}

record! {
    /// A walk between two stops that needs no street.
    pub struct Footpath {
        pub from: StopId,
        pub to: StopId,
        /// At least 1.
        pub secs: Secs,
    }
}

stored! {
    /// Where the stops are: all that the network needs of a timetable.
    pub struct StopSites {
        pub coords: IdVec<StopId, Coord>,
        pub footpaths: Vec<Footpath>,
        pub entrances: Entrances,
    }
}

stored! {
    /// Every boardable stop of the feeds, served on the built dates or not, sorted by id.
    pub struct Stops {
        /// `FEED_ID:STOP_ID`.
        pub ids: Texts<StopId>,
        pub names: Texts<StopId>,
        /// How long before a departure a traveller must be at the stop.
        pub buffers: IdVec<StopId, Secs>,
        pub sites: StopSites,
        /// Read them with [`Texts::given`].
        pub platform_codes: Texts<StopId>,
    }
}

stored! {
    /// Sorted by id.
    pub struct ParentStations {
        /// `FEED_ID:STOP_ID`.
        pub ids: Texts<StationId>,
        pub names: Texts<StationId>,
        pub coords: IdVec<StationId, Coord>,
        pub platforms: Lists<StationId, StopId>,
    }
}

record! {
    /// A route's halt at a stop.
    pub struct Call {
        pub stop: StopId,
        /// 1 when travellers may board, else 0.
        pub board: u16,
        /// 1 when travellers may alight, else 0.
        pub alight: u16,
    }
}

record! {
    /// The times of a call, after the start of its run. They never decrease along a profile. Only
    /// the arrival at the first stop can be negative.
    pub struct Stamp {
        pub arrival: Secs,
        pub departure: Secs,
    }
}

impl Stamp {
    pub fn shifted(self, by: Secs) -> Self {
        Self { arrival: self.arrival + by, departure: self.departure + by }
    }
}

record! {
    pub struct Run {
        /// The departure from the first stop.
        pub start: Time,
        /// Where its stamps begin in [`Timetable::stamps`].
        pub profile: u32,
        pub trip: TripId,
    }
}

stored! {
    /// What travellers are told about trips.
    pub struct TripLabels {
        /// `FEED_ID:TRIP_ID`.
        pub ids: Texts<TripId>,
        pub headsigns: Texts<TripId>,
        pub lines: IdVec<TripId, LineId>,
        pub line_names: Texts<LineId>,
        /// tram, subway, rail, bus, ferry, cable or other.
        pub line_kinds: Texts<LineId>,
    }
}

stored! {
    pub struct Timetable {
        pub calendar: Calendar,
        pub stops: Stops,
        pub stations: ParentStations,
        /// From 2 to [`MAX_CALLS`] for each route. Routes are sorted by their calls and bike flag,
        /// so that their order does not depend on the dates built.
        pub calls: Lists<RouteId, Call>,
        /// 1 when every run of the route carries bikes, 0 when none does.
        pub bikes: IdVec<RouteId, u8>,
        /// At least one for each route. Each run arrives and departs *strictly* later than the one
        /// before it, at every call. A [`RunId`] is an index into the items.
        pub runs: Lists<RouteId, Run>,
        /// All distinct profiles, one after the other.
        pub stamps: Vec<Stamp>,
        pub trips: TripLabels,
        pub changes: Changes,
        pub notes: CallNotes,
        /// Read them through [`Self::feed_keys`].
        pub keys: FeedKeys,
    }
}

impl Timetable {
    pub fn stop_count(&self) -> usize {
        self.stops.buffers.len()
    }

    pub fn carries_bikes(&self, route: RouteId) -> bool {
        self.bikes[route] != 0
    }

    #[inline(always)]
    pub fn run(&self, run: RunId) -> &Run {
        &self.runs.items()[run.0 as usize]
    }

    pub fn route_of(&self, run: RunId) -> RouteId {
        self.runs.owner_of(run.index())
    }

    /// The instants of a run's calls.
    pub fn times(&self, run: RunId) -> impl DoubleEndedIterator<Item = Stamp> + Clone {
        let (calls, run) = (self.calls[self.route_of(run)].len(), self.run(run));
        self.stamps[run.profile as usize..][..calls].iter().map(|stamp| stamp.shifted(run.start))
    }

    /// `NONE` for a stop that is no platform.
    pub fn stations_by_stop(&self) -> IdVec<StopId, StationId> {
        let mut stations = IdVec::filled(StationId::NONE, self.stop_count());
        for (station, platforms) in self.stations.platforms.entries() {
            platforms.iter().for_each(|&stop| stations[stop] = station);
        }
        stations
    }

    /// A run's call, as the rules for changes see it.
    pub fn side(&self, stop: StopId, run: RunId) -> Side {
        let trip = self.run(run).trip;
        Side { stop, line: self.trips.lines[trip], trip }
    }

    /// What a trip shows at a call.
    pub fn headsign(&self, trip: TripId, position: usize) -> Option<&str> {
        let own = self.notes.headsigns.given(self.notes.at(trip, position).headsign);
        own.or_else(|| self.trips.headsigns.given(trip))
    }

    /// `None` for a region of format 1.
    pub fn feed_keys(&self) -> Option<&FeedKeys> {
        (!self.keys.run_days.is_empty()).then_some(&self.keys)
    }

    /// A run's first departure as its feed writes it, which tells the runs of a frequency apart.
    pub fn start_time(&self, run: RunId) -> Option<Secs> {
        let (keys, &Run { start, trip, .. }) = (self.feed_keys()?, self.run(run));
        Some(start - keys.origin(self.trips.lines[trip], keys.service_date(run))?)
    }

    #[inline(always)]
    pub fn arrival(&self, run: &Run, position: usize) -> Time {
        run.start + self.stamps[run.profile as usize + position].arrival
    }

    /// The index of the first of some `runs` of one route that departs from a call at `ready` or later.
    #[inline(always)]
    pub fn first_caught(&self, runs: &[Run], position: usize, ready: Time) -> Option<usize> {
        let departure = |run: &Run| self.departure(run, position);
        let last = runs.last().filter(|run| departure(run) >= ready)?;
        // The starts alone give nearly the right run, without a look at each one's profile.
        let start = ready - (departure(last) - last.start);
        let mut index = runs.partition_point(|run| run.start < start).min(runs.len() - 1);
        while departure(&runs[index]) < ready {
            index += 1;
        }
        while index > 0 && departure(&runs[index - 1]) >= ready {
            index -= 1;
        }
        Some(index)
    }

    #[inline(always)]
    pub fn departure(&self, run: &Run, position: usize) -> Time {
        run.start + self.stamps[run.profile as usize + position].departure
    }
}
