//! How to search, as people say it and as a region understands it.

use super::limits::ChosenLimits;
use super::updates::Availability;
use super::{Region, Wanted, operators};
use crate::error::{Error, Result};
use crate::route::{Algorithm, Demand, Rules, Weights, When};

const MOST_STREET_WEIGHT: i32 = 20;
const MOST_HASSLE: i32 = 7200;

/// How to search, whatever the places and times. Plans, matrices and isochrones all take it.
///
/// Live state belongs to the region: see [`Region::with_live`].
///
/// ```
/// use velohop::{Choices, Query};
///
/// # let folder = tempfile::tempdir()?;
/// # let region = velohop::Region::open(velohop::Build::demo(&folder)?.run()?.folder)?;
/// let no_bikes = Choices::new().operators(&[]).max_trips(3);
/// let query = Query::new("Hilltop", "Lakeside").depart("08:00").choices(&no_bikes);
/// let plan = region.planner().plan(&query)?;
/// assert_eq!(plan.journeys[0].rentals, 0);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug, Clone, Default, clap::Args)]
#[must_use]
pub struct Choices {
    /// ultra-tb, ultra-oe-op, ultra-oe, mr-oe-op, mr-od-op, mr-oe or mr-od [default: the fastest
    /// that is built and exact]
    #[arg(long, value_name = "A")]
    pub(crate) algorithm: Option<Algorithm>,
    /// Rent only from these operators or brands, or from `none`
    #[arg(long, value_name = "A,B")]
    pub(crate) operators: Option<String>,
    /// Count each rental as a trip
    #[arg(long)]
    pub(crate) count_rentals: bool,
    #[command(flatten)]
    pub(crate) limits: ChosenLimits,
    /// Give up to four journeys that a person would take, in place of the Pareto set
    #[arg(long)]
    pub(crate) suggest: bool,
    /// What a second on the streets costs in the best and in the easy suggestion, and what each trip
    /// and rental does, in seconds [default: 1,4,300]
    #[arg(long, value_name = "BEST,EASY,SECONDS")]
    pub(crate) weights: Option<String>,
}

/// [`Choices`] and live state, as one region understands them.
#[derive(Clone)]
pub struct Terms {
    pub algorithm: Option<Algorithm>,
    pub rules: Rules,
    /// Where suggestions are wanted.
    pub weights: Option<Weights>,
    pub warnings: Vec<String>,
    /// Whether legs carry their course.
    pub geometry: bool,
}

impl Choices {
    /// Every operator, no limits, and the fastest algorithm that is exact.
    pub fn new() -> Self {
        Self::default()
    }

    /// Searches with this algorithm, named as in [`crate::Plan::algorithm`]. Fails for an unknown
    /// name. A request that it cannot answer exactly is refused.
    pub fn algorithm(self, name: &str) -> Result<Self> {
        let algorithm = name.parse::<Algorithm>().map_err(|error| error.within("algorithm"))?;
        Ok(Self { algorithm: Some(algorithm), ..self })
    }

    /// Rents only from these operators or brands, of which there can be none.
    pub fn operators(self, names: &[&str]) -> Self {
        Self { operators: Some(listed(names)), ..self }
    }

    /// Counts each rental as a trip.
    pub fn count_rentals(self) -> Self {
        Self { count_rentals: true, ..self }
    }

    /// Limits the minutes on foot, all walks together.
    pub fn max_walk(mut self, minutes: f64) -> Self {
        self.limits.max_walk = Some(minutes);
        self
    }

    /// Limits the minutes of riding and pushing a bike, all together.
    pub fn max_bike(mut self, minutes: f64) -> Self {
        self.limits.max_bike = Some(minutes);
        self
    }

    /// Limits the number of trips.
    pub fn max_trips(mut self, trips: u32) -> Self {
        self.limits.max_trips = Some(trips);
        self
    }

    /// Limits the number of rentals.
    pub fn max_rentals(mut self, rentals: u32) -> Self {
        self.limits.max_rentals = Some(rentals);
        self
    }

    /// Takes no rented bike into a vehicle.
    pub fn no_bike_on_board(mut self) -> Self {
        self.limits.no_bike_on_board = Some(true);
        self
    }

    /// Takes only these kinds of vehicle, named as in [`crate::Leg::vehicle`]. There can be none.
    pub fn vehicles(mut self, kinds: &[&str]) -> Self {
        self.limits.vehicles = Some(listed(kinds));
        self
    }

    /// The traveller has their own bike from start to end, and rents none.
    pub fn own_bike(mut self) -> Self {
        self.limits.own_bike = Some(true);
        self
    }

    /// The files to load for requests of these kinds.
    pub(crate) fn wanted(&self, live: bool, kinds: &[Demand]) -> Wanted {
        let starts_plain = live || self.suggest || self.limits.are_given();
        let changes_bikes = starts_plain || self.count_rentals;
        let mut demands: Vec<_> =
            kinds.iter().map(|&kind| Demand { changes_bikes, ..kind }).collect();
        demands.extend(kinds.iter().filter(|kind| starts_plain && !kind.many_targets));
        Wanted::Only { algorithm: self.algorithm, operators: self.operators.clone(), demands }
    }

    /// With the region's own live state.
    pub(crate) fn terms(&self, region: &Region) -> Result<Terms> {
        self.terms_with(region, region.availability())
    }

    /// With another state of docks and bikes, as a server has one for each request.
    pub(crate) fn terms_with(&self, region: &Region, live: &Availability) -> Result<Terms> {
        let subset = |list| operators::subset(&region.network().bikes, list);
        let operators = self.operators.as_deref().map_or(Ok(None), subset)?;
        let limits = self.limits.of(region.router().parts())?;
        let weights = self.weights.as_deref().map(weights).transpose()?;
        if weights.is_some() && !self.suggest {
            return Err(Error::usage("weights: they are for suggestions, so ask for suggest too"));
        }
        Ok(Terms {
            algorithm: self.algorithm,
            rules: Rules {
                operators,
                count_rentals: self.count_rentals,
                live: live.state.clone(),
                limits,
                restrictions: None,
            },
            weights: self.suggest.then(|| weights.unwrap_or_default()),
            warnings: live.warnings.due().chain(region.updates().warnings.due()).collect(),
            geometry: true,
        })
    }
}

fn listed(names: &[&str]) -> String {
    if names.is_empty() { "none".into() } else { names.join(",") }
}

fn weights(text: &str) -> Result<Weights> {
    let numbers: Option<Vec<i32>> =
        text.split(',').map(|number| number.trim().parse().ok()).collect();
    match numbers.as_deref() {
        Some(
            &[
                best @ 0..=MOST_STREET_WEIGHT,
                easy @ 0..=MOST_STREET_WEIGHT,
                hassle @ 0..=MOST_HASSLE,
            ],
        ) => Ok(Weights { best, easy, hassle }),
        _ => Err(Error::usage(format!(
            "weights: write two whole numbers up to {MOST_STREET_WEIGHT} and one up to {MOST_HASSLE}, as in 1,4,300"
        ))),
    }
}

impl Terms {
    /// Refuses an algorithm that is not built, or not exact under these rules.
    pub fn algorithm_for(&self, region: &Region, when: &When) -> Result<Algorithm> {
        let router = region.router();
        let chosen = match self.weights {
            Some(_) => router.choose_for_suggestions(self.algorithm),
            None => router.choose(self.algorithm, when, &self.rules),
        };
        chosen.map_err(|error| error.within("algorithm"))
    }

    pub fn algorithm_for_many(&self, region: &Region) -> Result<Algorithm> {
        if self.weights.is_some() {
            return Err(Error::usage(
                "suggest: it is for journeys between two places; leave it out",
            ));
        }
        let chosen = region.router().choose_for_many(self.algorithm, &self.rules);
        chosen.map_err(|error| error.within("algorithm"))
    }
}
