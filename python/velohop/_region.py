"""A published region and its three questions."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterable, Sequence
from datetime import date
from pathlib import Path
from typing import (
    TYPE_CHECKING,
    Any,
    Concatenate,
    Literal,
    ParamSpec,
    TypedDict,
    TypeVar,
    Unpack,
    overload,
)

from . import _frames, _inputs, _native
from ._calls import Progress, finish, warn
from ._inputs import GivenTable, Place, Sources, StrPath, Table, Time
from ._plan import Plan, plan_of

if TYPE_CHECKING:
    import pandas

P = ParamSpec("P")
T = TypeVar("T")


class LiveFlags(TypedDict, total=False):
    live: Sources | None
    realtime: Sources | None
    max_poll_mb: int | None


class SearchFlags(LiveFlags, total=False):
    depart: Time | None
    depart_until: Time | None
    algorithm: str | None
    operators: str | Iterable[str] | None
    count_rentals: bool
    max_walk: float | None
    max_bike: float | None
    max_trips: int | None
    max_rentals: int | None
    no_bike_on_board: bool
    vehicles: str | Iterable[str] | None
    own_bike: bool


class PlanFlags(SearchFlags, total=False):
    arrive: Time | None
    suggest: bool
    weights: str | tuple[int, int, int] | None
    no_geometry: bool


class AnalysisFlags(SearchFlags, total=False):
    percentiles: str | int | Iterable[int] | None
    threads: int | None
    progress: Progress | None


class MatrixFlags(AnalysisFlags, total=False):
    arrive: Time | None
    max_minutes: float | None
    format: Literal["csv", "parquet"] | None


class ReachFlags(AnalysisFlags, total=False):
    minutes: str | int | Iterable[int] | None


class Region:
    """One version of a published region, in memory. Any number of threads can ask it at once.

    `region` is its folder, or with `config` its name in that configuration.
    """

    name: str
    timezone: str
    # The first and the last on which a journey can start.
    dates: tuple[date, date]
    # The credits that must be shown with its results.
    attribution: list[str]

    def __init__(self, region: StrPath, *, config: StrPath | None = None) -> None:
        folder = Path(region) if config is None else _native.folder(config, os.fspath(region))
        self._hold(finish(_native.open(folder)))

    def _hold(self, loaded: _native.Region) -> Region:
        self._loaded = loaded
        self.name, self.timezone, (first, last), self.attribution = loaded.facts()
        self.dates = (date.fromisoformat(first), date.fromisoformat(last))
        return self

    def __repr__(self) -> str:
        return f"<velohop.Region {self.name}, {self.dates[0]} to {self.dates[1]}>"

    def with_live(self, **flags: Unpack[LiveFlags]) -> Region:
        """Reads live state once, for many questions. This region stays as it is."""
        call = self._loaded.with_live(_inputs.keywords(flags))
        return object.__new__(Region)._hold(finish(call))

    def _prepare(self, flags: Any) -> tuple[_native.Region, dict[str, Any]]:
        """The region with the live state that the flags name, and the other flags."""
        live = {name: flags.pop(name, None) for name in LiveFlags.__annotations__}
        region = self.with_live(**live) if live["live"] or live["realtime"] else self
        return region._loaded, _inputs.keywords(flags)

    def plan(self, from_: Place, to: Place, **flags: Unpack[PlanFlags]) -> Plan:
        """Finds every Pareto-optimal journey, or the suggestions. That there is none is no error."""
        ends = _inputs.place("from", from_), _inputs.place("to", to)
        loaded, keywords = self._prepare(flags)
        found = plan_of(*finish(loaded.plan(*ends, keywords)), self.timezone)
        warn(found.warnings)
        return found

    @overload
    def matrix(
        self,
        origins: Table,
        destinations: Table | None = None,
        *,
        out: None = None,
        **flags: Unpack[MatrixFlags],
    ) -> pandas.DataFrame: ...
    @overload
    def matrix(
        self,
        origins: Table,
        destinations: Table | None = None,
        *,
        out: StrPath,
        **flags: Unpack[MatrixFlags],
    ) -> None: ...
    def matrix(
        self,
        origins: Table,
        destinations: Table | None = None,
        *,
        out: StrPath | None = None,
        **flags: Unpack[MatrixFlags],
    ) -> pandas.DataFrame | None:
        """Gives a row for each pair, with the columns of the command, or streams them to `out`.

        The destinations are by default the origins.
        """
        starts = _inputs.table("origins", origins)
        ends = starts if destinations is None else _inputs.table("destinations", destinations)
        targets = None if ends is starts else ends.rows
        done = self._analyse(_native.matrix, starts.rows, targets, {**flags, "out": out})
        if out is not None:
            return None
        ids = _ids(starts, done["origins"]), _ids(ends, done["destinations"])
        return self._credited(_frames.pairs(*ids, dict(done["found"])), done["algorithm"])

    @overload
    def reach(
        self,
        from_: Place | None = None,
        *,
        origins: Table | None = None,
        out: None = None,
        **flags: Unpack[ReachFlags],
    ) -> pandas.DataFrame: ...
    @overload
    def reach(
        self,
        from_: Place | None = None,
        *,
        origins: Table | None = None,
        out: StrPath,
        **flags: Unpack[ReachFlags],
    ) -> None: ...
    def reach(
        self,
        from_: Place | None = None,
        *,
        origins: Table | None = None,
        out: StrPath | None = None,
        **flags: Unpack[ReachFlags],
    ) -> pandas.DataFrame | None:
        """Gives a row for each area around one place or each of `origins`, or writes GeoJSON.

        It is a GeoDataFrame where geopandas is installed. Without that, `geometry` holds WKB.
        """
        if origins is None and (hasattr(from_, "columns") or hasattr(from_, "crs")):
            from_, origins = None, from_
        start = None if from_ is None else _inputs.place("from", from_)
        table = None if origins is None else _inputs.table("origins", origins)
        done = self._analyse(_native.reach, start, table and table.rows, {**flags, "out": out})
        if out is not None:
            return None
        ids = None if table is None else _ids(table, done["origins"])
        is_window = flags.get("depart_until") is not None
        return self._credited(_frames.areas(done["found"], ids, is_window), done["algorithm"])

    def _analyse(
        self,
        begin: Callable[..., _native.Call[_native._Analysis]],
        first: object,
        second: object,
        flags: dict[str, Any],
    ) -> _native._Analysis:
        progress = flags.pop("progress", None)
        loaded, keywords = self._prepare(flags)
        done = finish(begin(loaded, first, second, keywords), progress)
        warn(done["warnings"])
        return done

    def _credited(self, frame: pandas.DataFrame, algorithm: str) -> pandas.DataFrame:
        frame.attrs.update(algorithm=algorithm, attribution=list(self.attribution))
        return frame


def _ids(table: GivenTable, read: Sequence[str]) -> pandas.Index[Any]:
    import pandas

    return pandas.Index(read, dtype=str) if table.ids is None else table.ids


def _function(
    method: Callable[Concatenate[Region, P], T],
) -> Callable[Concatenate[Region | StrPath, P], T]:
    def function(region: Region | StrPath, /, *args: P.args, **flags: P.kwargs) -> T:
        return method(region if isinstance(region, Region) else Region(region), *args, **flags)

    name = function.__name__ = function.__qualname__ = method.__name__
    function.__doc__ = f"`Region.{name}`, on a region or on the one published in a folder."
    return function


plan = _function(Region.plan)
matrix = _function(Region.matrix)
reach = _function(Region.reach)
