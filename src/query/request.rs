//! What a program asks of a planner.

use super::choices::Choices;
use super::control::Control;
use super::moment::{Moment, Moments};
use super::place::Place;

/// A question for a [`Planner`](crate::Planner): two [`Place`]s, a [`Moment`], and [`Choices`].
///
/// ```
/// use jiff::civil::date;
/// use velohop::{Place, Query};
///
/// # let folder = tempfile::tempdir()?;
/// # let region = velohop::Region::open(velohop::Build::demo(&folder)?.run()?.folder)?;
/// let mut planner = region.planner();
/// let typed = Query::new((49.993, 9.99), Place::stop("city:lakeside"));
/// let plan = planner.plan(&typed.depart(date(2026, 5, 12).at(8, 0, 0, 0)))?;
///
/// let written = Query::departing("49.993,9.99", "stop:city:lakeside", "2026-05-12T08:00");
/// assert_eq!(plan.to_json(), planner.plan(&written)?.to_json());
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug, Clone)]
pub struct Query {
    pub(crate) from: Place,
    pub(crate) to: Place,
    pub(crate) times: Moments,
    pub(crate) choices: Choices,
    pub(crate) geometry: bool,
    pub(crate) control: Option<Control>,
}

impl Default for Query {
    fn default() -> Self {
        Self::new("", "")
    }
}

/// Gives `Query` these methods of `Choices`.
macro_rules! chosen {
    ($($name:ident($($argument:ident: $kind:ty)?)),*) => {$(
        #[doc = concat!("See [`Choices::", stringify!($name), "`].")]
        #[must_use]
        pub fn $name(self $(, $argument: $kind)?) -> Self {
            Self { choices: self.choices.$name($($argument)?), ..self }
        }
    )*};
}

impl Query {
    /// It still needs a time: [`depart`](Self::depart) or [`arrive`](Self::arrive).
    pub fn new(from: impl Into<Place>, to: impl Into<Place>) -> Self {
        let (times, choices) = Default::default();
        Self { from: from.into(), to: to.into(), times, choices, geometry: true, control: None }
    }

    /// `times` are `depart`, `depart_until` and `arrive`.
    pub(crate) fn written(from: &str, to: &str, times: [Option<String>; 3]) -> Self {
        Self { times: Moments::written(times), ..Self::new(from, to) }
    }

    /// Asks for the earliest arrival for each number of trips.
    #[must_use]
    pub fn depart(mut self, time: impl Into<Moment>) -> Self {
        self.times.depart = Some(time.into());
        self
    }

    /// Widens the departure to a range that ends at `time`.
    #[must_use]
    pub fn depart_until(mut self, time: impl Into<Moment>) -> Self {
        self.times.depart_until = Some(time.into());
        self
    }

    /// Asks for the latest departure for each number of trips.
    #[must_use]
    pub fn arrive(mut self, time: impl Into<Moment>) -> Self {
        self.times.arrive = Some(time.into());
        self
    }

    /// [`new`](Self::new) and [`depart`](Self::depart), all in text.
    pub fn departing(from: &str, to: &str, time: &str) -> Self {
        Self::new(from, to).depart(time)
    }

    /// [`new`](Self::new) and [`arrive`](Self::arrive), all in text.
    pub fn arriving(from: &str, to: &str, time: &str) -> Self {
        Self::new(from, to).arrive(time)
    }

    /// [`depart_until`](Self::depart_until), in text.
    #[must_use]
    pub fn departing_until(self, time: &str) -> Self {
        self.depart_until(time)
    }

    /// Replaces the algorithm, the operators, the counting of rentals and the limits.
    #[must_use]
    pub fn choices(self, choices: &Choices) -> Self {
        let Choices { suggest, weights, .. } = self.choices;
        Self { choices: Choices { suggest, weights, ..choices.clone() }, ..self }
    }

    chosen!(
        operators(names: &[&str]),
        count_rentals(),
        max_walk(minutes: f64),
        max_bike(minutes: f64),
        max_trips(trips: u32),
        max_rentals(rentals: u32),
        no_bike_on_board(),
        vehicles(kinds: &[&str]),
        own_bike()
    );

    /// Asks for up to four journeys that a person would take, in place of the Pareto set.
    #[must_use]
    pub fn suggest(mut self) -> Self {
        self.choices.suggest = true;
        self
    }

    /// Asks for suggestions in which a second on the streets costs `best` or `easy` more, and each
    /// trip and rental `seconds`. The usual weights are 1, 4 and 300.
    #[must_use]
    pub fn weights(mut self, best: u32, easy: u32, seconds: u32) -> Self {
        self.choices.weights = Some(format!("{best},{easy},{seconds}"));
        self.suggest()
    }

    /// Leaves out the legs' courses.
    #[must_use]
    pub fn no_geometry(self) -> Self {
        Self { geometry: false, ..self }
    }

    /// Lets `control` stop the search.
    #[must_use]
    pub fn control(self, control: &Control) -> Self {
        Self { control: Some(control.clone()), ..self }
    }
}
