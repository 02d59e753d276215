//! Follows a journey leg by leg through the network and the timetable, trusting no search.

use crate::model::{Id, NEVER, OperatorId, RunId, Secs, Side, StreetMode, Time};
use crate::route::{
    Action, Deed, Endpoint, OWN_BIKE, Parts, Point, Question, Restrictions, Ride, RoutedJourney,
    RoutedLeg, Router, Rules, Stand,
};

type Verdict = Result<(), &'static str>;

/// Why the journey cannot be travelled as it is told, if it cannot.
pub fn fault_of(
    router: &Router,
    question: &Question,
    rules: &Rules,
    journey: &RoutedJourney,
) -> Option<String> {
    let (now, bike) =
        (journey.departure, if rules.limits.own_bike { OWN_BIKE } else { OperatorId::NONE });
    let mut traveller = Follower {
        parts: router.parts(),
        rules,
        restrictions: router.restrictions(rules),
        at: points_of(&question.from),
        now,
        bike,
        trips: 0,
        got_off: None,
        moved: Moved::Not,
    };
    for (number, leg) in (1..).zip(&journey.legs) {
        if let Err(fault) = traveller.follow(leg) {
            return Some(format!("leg {number} {fault}"));
        }
    }
    let arrived = points_of(&question.to).iter().any(|target| traveller.is_at(target));
    let verdict = ensure(arrived, "it ends elsewhere")
        .and(ensure(traveller.bike == bike, "it ends with a rented bike"))
        .and(ensure(traveller.may_get_off(), "it alights where it is not allowed"))
        .and(ensure(traveller.now == journey.arrival, "it ends at another time"))
        .and(ensure(traveller.trips == journey.trips, "it has another number of trips"))
        .and(keeps_limits(rules, journey));
    verdict.err().map(String::from)
}

fn ensure(holds: bool, fault: &'static str) -> Verdict {
    if holds { Ok(()) } else { Err(fault) }
}

fn keeps_limits(rules: &Rules, journey: &RoutedJourney) -> Verdict {
    let (limits, [walked, ridden]) = (&rules.limits, journey.street_secs());
    ensure(limits.walk.is_none_or(|most| walked <= most), "it walks too long")?;
    ensure(limits.bike.is_none_or(|most| ridden <= most), "it rides too long")?;
    ensure(limits.trips.is_none_or(|most| journey.trips <= most), "it has too many trips")?;
    ensure(limits.rentals.is_none_or(|most| journey.rentals() <= most), "it has too many rentals")
}

/// How a traveller has come from their last ride.
#[derive(Clone, Copy, PartialEq)]
enum Moved {
    Not,
    /// With so many seconds that count as walking.
    ByRule(Secs),
    ByStreet,
}

fn points_of(endpoint: &Endpoint) -> Vec<Point> {
    match endpoint {
        Endpoint::Vertices(vertices) => vertices.iter().copied().map(Point::Vertex).collect(),
        Endpoint::Street(snap) => vec![Point::Street(*snap)],
    }
}

struct Follower<'a> {
    parts: &'a Parts,
    rules: &'a Rules,
    restrictions: &'a Restrictions,
    /// Several only at an origin that is a station.
    at: Vec<Point>,
    now: Time,
    bike: OperatorId,
    trips: u32,
    /// The last ride, the call at which it ended, and when.
    got_off: Option<(Ride, Side, Time)>,
    moved: Moved,
}

impl Follower<'_> {
    fn follow(&mut self, leg: &RoutedLeg) -> Verdict {
        let (Some(first), Some(&last)) = (leg.points.first(), leg.points.last()) else {
            return Err("has no place");
        };
        let seated = matches!(leg.action, Action::Transit(ride) if ride.seated);
        ensure(seated || self.is_at(first), "starts where the traveller is not")?;
        ensure(leg.departure >= self.now, "starts before the traveller is there")?;
        let picks_up = matches!(leg.action, Action::Pickup(_));
        let held = if picks_up { OperatorId::NONE } else { leg.bike };
        ensure(self.bike == held, "names another bike than the traveller has")?;
        let needs_bike =
            !matches!(leg.action, Action::Walk | Action::Transit(_) | Action::Change(_));
        ensure(!needs_bike || leg.bike != OperatorId::NONE, "has no bike")?;
        let secs = match leg.action {
            Action::Walk | Action::Bike => {
                ensure(needs_bike == (leg.bike != OperatorId::NONE), "walks with a bike")?;
                self.travel(leg)?
            }
            Action::Pickup(stand) => self.pick_up(leg, stand)?,
            Action::Dropoff(stand) => self.drop_off(leg, stand)?,
            Action::Transit(ride) => self.ride(leg, ride)?,
            Action::Change(secs) => secs.min(leg.arrival - leg.departure),
        };
        self.moved = match (leg.action, self.moved) {
            (Action::Transit(_), _) => Moved::Not,
            (Action::Change(secs), Moved::Not) => Moved::ByRule(secs),
            (Action::Change(_), _) | (_, Moved::ByRule(_)) => {
                return Err("mixes a rule's change with the streets");
            }
            _ => Moved::ByStreet,
        };
        ensure(leg.departure + secs == leg.arrival, "takes another time than it says")?;
        (self.at, self.now) = (vec![last], leg.arrival);
        Ok(())
    }

    /// Where two streets join the same vertices, the leg does not say which it takes.
    fn travel(&self, leg: &RoutedLeg) -> Result<Secs, &'static str> {
        let lender = (self.bike != OperatorId::NONE).then(|| self.rules.lender(self.bike));
        let mut times = vec![leg.departure];
        for pair in leg.points.windows(2) {
            let (secs, before) =
                (self.secs_between(&pair[0], &pair[1]), std::mem::take(&mut times));
            ensure(secs < NEVER, "uses a street that is not there")?;
            self.restrictions.steps(
                &self.parts.network,
                lender,
                [pair[0], pair[1]],
                secs,
                &mut |secs, closure| {
                    times.extend(
                        before.iter().filter(|&&it| !closure.is_shut_at(it)).map(|it| it + secs),
                    );
                },
            );
            times.sort_unstable();
            times.dedup();
        }
        let end = times.iter().min_by_key(|time| time.abs_diff(leg.arrival));
        Ok(end.ok_or("passes where it is shut")? - leg.departure)
    }

    /// A step that takes no time is left out of a journey.
    fn is_at(&self, point: &Point) -> bool {
        let touch = |from: &Point, to: &Point| from == to || self.secs_between(from, to) == 0;
        let ends = match point {
            Point::Street(snap) => {
                let network = &self.parts.network;
                let walks = network.walks_to(snap).into_iter().map(|walk| walk.0);
                walks.chain(network.segments[snap.segment].ends).map(Point::Vertex).collect()
            }
            Point::Vertex(_) => vec![*point],
        };
        let by_an_end = |at| ends.iter().any(|end| touch(at, end) && touch(end, point));
        self.at.iter().any(|at| touch(at, point) || by_an_end(at))
    }

    fn secs_between(&self, from: &Point, to: &Point) -> Secs {
        let (network, on_foot) = (&self.parts.network, self.bike == OperatorId::NONE);
        let lender = self.rules.lender(self.bike);
        let (ends, vertex) = match (from, to) {
            (Point::Street(a), Point::Street(b)) if on_foot => return network.walk_between(a, b),
            (Point::Street(a), Point::Street(b)) => return network.ride_between(a, b, lender),
            (Point::Street(a), Point::Vertex(b)) if on_foot => (network.walks_from(a), b),
            (Point::Street(a), Point::Vertex(b)) => (network.rides_from(a, lender), b),
            (Point::Vertex(a), Point::Street(b)) if on_foot => (network.walks_to(b), a),
            (Point::Vertex(a), Point::Street(b)) => (network.rides_to(b, lender), a),
            (&Point::Vertex(a), &Point::Vertex(b)) => {
                let mode = if on_foot { StreetMode::Walk } else { network.riding_mode(lender) };
                return (network.segments_between([a, b]))
                    .map(|s| network.secs(s, mode)[usize::from(a > b)])
                    .fold(NEVER, Secs::min);
            }
        };
        ends.iter().find(|end| end.0 == *vertex).map_or(NEVER, |end| end.1)
    }

    fn pick_up(&mut self, leg: &RoutedLeg, stand: Stand) -> Result<Secs, &'static str> {
        let bikes = &self.parts.network.bikes;
        let (operator, place, secs, closure) = match stand {
            Stand::Dock(id) if self.rules.can_pick_up(id) => {
                let dock = bikes.docks[id];
                (
                    dock.operator,
                    Point::Vertex(dock.vertex),
                    dock.pickup,
                    self.restrictions.at(dock.vertex, Deed::PickUp),
                )
            }
            Stand::FreeBike(index) if index < self.rules.free_bikes().len() => {
                let bike = &self.rules.free_bikes()[index];
                (
                    bike.operator,
                    Point::Street(bike.at),
                    bikes.free_pickup_secs(bike.operator),
                    &bike.closure,
                )
            }
            _ => return Err("takes a bike where there is none"),
        };
        ensure(operator == leg.bike && leg.points == [place], "takes a bike that is elsewhere")?;
        ensure(!closure.is_shut_at(leg.departure), "takes a bike outside its hours")?;
        ensure(self.rules.rents_from(operator), "rents from an operator that was not chosen")?;
        self.bike = operator;
        self.trips += u32::from(self.rules.count_rentals);
        Ok(secs)
    }

    fn drop_off(&mut self, leg: &RoutedLeg, stand: Stand) -> Result<Secs, &'static str> {
        let bikes = &self.parts.network.bikes;
        let allowed = match (stand, &leg.points[..]) {
            (Stand::Dock(id), &[Point::Vertex(vertex)]) => {
                let dock = bikes.docks[id];
                (dock.operator, dock.vertex) == (leg.bike, vertex) && self.rules.can_drop_off(id)
            }
            (Stand::Area, [Point::Vertex(vertex)]) => {
                bikes.dropoff_vertices(leg.bike).binary_search(vertex).is_ok()
                    && self.rules.can_leave_at(leg.bike, *vertex)
            }
            (Stand::Area, [Point::Street(snap)]) => {
                bikes.may_leave_at(leg.bike, snap.place)
                    && self.rules.can_leave_beside(&self.parts.network, leg.bike, snap.place)
            }
            _ => false,
        };
        ensure(allowed, "leaves the bike where it is not taken back")?;
        let closure = match leg.points[0] {
            Point::Vertex(vertex) => self.restrictions.at(vertex, Deed::DropOff(leg.bike)),
            Point::Street(snap) => {
                &self.restrictions.leaving(&self.parts.network, leg.bike, snap.place)
            }
        };
        ensure(!closure.is_shut_at(leg.departure), "leaves the bike outside the hours for that")?;
        self.bike = OperatorId::NONE;
        Ok(match stand {
            Stand::Dock(id) => bikes.docks[id].dropoff,
            _ => bikes.free_dropoff_secs(leg.bike),
        })
    }

    fn ride(&mut self, leg: &RoutedLeg, ride: Ride) -> Result<Secs, &'static str> {
        let timetable = &self.parts.timetable;
        let (board, alight) = (usize::from(ride.board), usize::from(ride.alight));
        let Some(calls @ [first, .., last]) = timetable.calls[ride.route].get(board..=alight)
        else {
            return Err("goes nowhere");
        };
        let stops = calls.iter().map(|call| Point::Vertex(call.stop.vertex()));
        ensure(stops.eq(leg.points.iter().copied()), "names other stops than its route")?;
        ensure(
            timetable.runs.range(ride.route).contains(&ride.run.index()),
            "takes no run of its route",
        )?;
        ensure(
            self.rules.limits.allows(timetable, ride.run),
            "takes a vehicle that was not chosen",
        )?;
        let takes_bike = leg.bike == OperatorId::NONE
            || timetable.carries_bikes(ride.route) && self.rules.limits.boards_with_bike();
        ensure(takes_bike && ride.bike == leg.bike, "takes a bike where it is refused")?;
        let run = timetable.run(ride.run);
        ensure(timetable.departure(run, board) == leg.departure, "departs at another time")?;
        if ride.seated {
            ensure(
                self.moved == Moved::Not && board == 0 && self.has_seat_in(ride.run),
                "stays seated where nobody can",
            )?;
        } else {
            ensure(
                first.board != 0 && self.may_get_off(),
                "boards or alights where it is not allowed",
            )?;
            self.catch(timetable.side(first.stop, ride.run), leg.departure)?;
            self.trips += 1;
        }
        self.got_off = Some((ride, timetable.side(last.stop, ride.run), leg.arrival));
        Ok(timetable.arrival(run, alight) - leg.departure)
    }

    fn may_get_off(&self) -> bool {
        self.got_off.is_none_or(|(ride, ..)| {
            self.parts.timetable.calls[ride.route][usize::from(ride.alight)].alight != 0
        })
    }

    fn has_seat_in(&self, run: RunId) -> bool {
        let timetable = &self.parts.timetable;
        self.got_off.is_some_and(|(ride, ..)| {
            usize::from(ride.alight) + 1 == timetable.calls[ride.route].len()
                && timetable.changes.seats_from(ride.run).any(|next| next == run)
        })
    }

    fn catch(&self, call: Side, departure: Time) -> Verdict {
        let timetable = &self.parts.timetable;
        let ruled = self.got_off.and_then(|(_, left, arrival)| {
            let all = &timetable.changes.rules;
            let here = all[all.partition_point(|rule| rule.from.stop < left.stop)..]
                .iter()
                .take_while(|rule| rule.from.stop == left.stop);
            let covering = here.filter(|rule| rule.from.covers(left) && rule.to.covers(call));
            Some((covering.max_by_key(|rule| rule.precedence())?, departure - arrival))
        });
        ensure(ruled.is_none_or(|(rule, secs)| rule.secs <= secs), "breaks a rule for changes")?;
        let vouched = ruled.filter(|(rule, _)| rule.enough().is_some()).map(|(rule, _)| rule.walk);
        let in_time = self.now + timetable.stops.buffers[call.stop] <= departure;
        ensure(
            match self.moved {
                Moved::Not => in_time || vouched.is_some(),
                Moved::ByRule(secs) => vouched == Some(secs),
                Moved::ByStreet => in_time,
            },
            "is missed",
        )
    }
}
