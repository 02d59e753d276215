"""The answer to `plan`, with the fields of schemas/result.schema.json."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, field
from datetime import datetime
from typing import TYPE_CHECKING, Any, TypeVar

from . import _frames

if TYPE_CHECKING:
    import geopandas
    import pandas

T = TypeVar("T")


@dataclass(frozen=True, kw_only=True)
class Location:
    """A stop, a dock, a bike or a point. It can be asked about as a place."""

    name: str
    lat: float
    lon: float
    stop_id: str | None = None
    platform: str | None = None
    dock_id: str | None = None
    bike_id: str | None = None


@dataclass(frozen=True, kw_only=True)
class Stopover(Location):
    """A stop at which the traveller stays on board."""

    arrival: datetime
    departure: datetime
    skipped: bool = False


@dataclass(frozen=True, kw_only=True)
class Alert:
    """A notice from an agency."""

    header: str
    description: str | None = None
    url: str | None = None
    effect: str | None = None


@dataclass(frozen=True, kw_only=True)
class Leg:
    """A part of a journey: walk, pickup, bike, transit or dropoff."""

    mode: str
    from_: Location
    to: Location
    departure: datetime
    arrival: datetime
    distance_m: int
    operator: str | None = None
    trip_id: str | None = None
    route: str | None = None
    vehicle: str | None = None
    headsign: str | None = None
    stay_seated: bool = False
    on_request: str | None = None
    entrance: str | None = None
    exit: str | None = None
    realtime: bool = False
    scheduled_departure: datetime | None = None
    scheduled_arrival: datetime | None = None
    scheduled_from: Location | None = None
    scheduled_to: Location | None = None
    ascent_m: int | None = None
    descent_m: int | None = None
    alerts: list[Alert] = field(default_factory=list)
    stops: list[Stopover] = field(default_factory=list, repr=False)
    # Longitudes and latitudes.
    geometry: list[list[float]] = field(default_factory=list, repr=False)


@dataclass(frozen=True, kw_only=True)
class Journey:
    """One way from the origin to the target."""

    departure: datetime
    arrival: datetime
    duration_s: int
    trips: int
    rentals: int
    tags: list[str] = field(default_factory=list)
    legs: list[Leg] = field(repr=False)


@dataclass(frozen=True, kw_only=True)
class Plan:
    """The journeys between two places, or the `reason` why there is none. It prints as text."""

    journeys: list[Journey]
    from_: Location
    to: Location
    algorithm: str
    attribution: list[str]
    reason: str | None = None
    warnings: list[str] = field(default_factory=list)
    _fields: dict[str, Any] = field(repr=False, compare=False)
    _text: str = field(repr=False, compare=False)
    _timezone: str = field(repr=False, compare=False)

    def __str__(self) -> str:
        return self._text

    def to_dict(self) -> dict[str, Any]:
        """What `--format json` prints."""
        return self._fields

    def to_dataframe(self) -> pandas.DataFrame:
        """A row for each leg. `journey` counts from 0, and times are in the region's zone."""
        import pandas

        legs = [(number, it, leg) for number, it in enumerate(self.journeys) for leg in it.legs]
        columns: dict[str, Any] = {
            "journey": pandas.array([number for number, _, _ in legs], dtype="int64"),
            "trips": pandas.array([journey.trips for _, journey, _ in legs], dtype="int64"),
            "tags": [",".join(journey.tags) for _, journey, _ in legs],
        }
        for name in ("mode", "operator", "route", "vehicle", "headsign", "trip_id"):
            columns[name] = [getattr(leg, name) for *_, leg in legs]
        for end, attribute in (("from", "from_"), ("to", "to")):
            for name in ("name", "stop_id", "lat", "lon"):
                places = (getattr(leg, attribute) for *_, leg in legs)
                columns[f"{end}_{name}"] = [getattr(place, name) for place in places]
        for name in ("departure", "arrival"):
            times = pandas.to_datetime([getattr(leg, name) for *_, leg in legs], utc=True)
            columns[name] = times.tz_convert(self._timezone)
        columns["distance_m"] = pandas.array([leg.distance_m for *_, leg in legs], dtype="int64")
        frame = pandas.DataFrame(columns)
        frame.attrs["attribution"] = self.attribution
        return frame

    def to_geodataframe(self) -> geopandas.GeoDataFrame:
        """Likewise, with each leg's course. A leg that stays in one place is a point."""
        _frames.require_geopandas()
        from shapely import LineString, Point

        def course(leg: Leg) -> LineString | Point | None:
            if not leg.geometry:
                is_still = (leg.from_.lat, leg.from_.lon) == (leg.to.lat, leg.to.lon)
                return Point(leg.to.lon, leg.to.lat) if is_still else None
            moves = any(at != leg.geometry[0] for at in leg.geometry)
            return LineString(leg.geometry) if moves else Point(leg.geometry[0])

        courses = [course(leg) for journey in self.journeys for leg in journey.legs]
        return _frames.with_geometry(self.to_dataframe(), courses)


def plan_of(fields: dict[str, Any], text: str, timezone: str) -> Plan:
    return _made(Plan, fields, _fields=fields, _text=text, _timezone=timezone)


def _made(kind: Callable[..., T], fields: dict[str, Any], **more: object) -> T:
    for name, value in fields.items():
        read = _READERS.get(name)
        more["from_" if name == "from" else name] = read(value) if read else value
    return kind(**more)


def _each(kind: Callable[..., T]) -> Callable[[Any], list[T]]:
    return lambda items: [_made(kind, item) for item in items]


# A field's name tells its type, wherever it occurs.
_READERS: dict[str, Callable[[Any], object]] = {
    "journeys": _each(Journey),
    "legs": _each(Leg),
    "stops": _each(Stopover),
    "alerts": _each(Alert),
    **dict.fromkeys(
        ["from", "to", "scheduled_from", "scheduled_to"], lambda fields: Location(**fields)
    ),
    **dict.fromkeys(
        ["departure", "arrival", "scheduled_departure", "scheduled_arrival"], datetime.fromisoformat
    ),
}
