"""Places, tables and keyword arguments, from what users have to what the library takes."""

from __future__ import annotations

import os
import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from datetime import date, datetime, time
from typing import TYPE_CHECKING, Any, TypeAlias

from ._errors import UsageError
from ._plan import Location

if TYPE_CHECKING:
    import numpy
    import pandas
    import shapely

    from ._native import _Place, _Row

StrPath: TypeAlias = str | os.PathLike[str]
Place: TypeAlias = "str | tuple[float, float] | shapely.Point | Location"
Table: TypeAlias = (
    "StrPath | pandas.DataFrame | pandas.Series[Any] | Mapping[Any, Place] | Iterable[Place]"
)
Time: TypeAlias = "str | datetime | time | numpy.datetime64"
Sources: TypeAlias = str | Sequence[str] | Mapping[str, StrPath | Sequence[StrPath] | None]

# The spellings of each column, as in a file of places.
COLUMNS = {
    "id": ["id"],
    "geometry": ["geometry", "geom"],
    "place": ["place"],
    "lat": ["lat", "latitude"],
    "lon": ["lon", "lng", "longitude"],
}


@dataclass
class GivenTable:
    rows: StrPath | list[_Row]
    # With the type that the caller gave them. Those of a file are known once it is read.
    ids: pandas.Index[Any] | None = None


def place(name: str, value: Any) -> _Place:
    if isinstance(value, str):
        return value
    if isinstance(value, Location):
        return f"stop:{value.stop_id}" if value.stop_id else (value.lat, value.lon)
    if str(getattr(value, "geom_type", "")) == "Point":
        if value.is_empty:
            raise UsageError(f"{name}: the point is empty")
        return (value.y, value.x)
    try:
        # The order of a row's cells says nothing.
        lat, lon = (value["lat"], value["lon"]) if hasattr(value, "keys") else value
        return (float(lat), float(lon))
    except (KeyError, TypeError, ValueError):
        raise TypeError(
            f"{name}: a place is text, (lat, lon) or a shapely point, not {value!r:.80}"
        ) from None


def table(name: str, value: Any) -> GivenTable:
    import pandas

    if isinstance(value, str | os.PathLike):
        return GivenTable(os.fspath(value))
    if isinstance(value, tuple) and any(isinstance(it, int | float) for it in value):
        raise TypeError(f"{name}: put a single place in a list, as in [{value!r:.80}]")
    if hasattr(value, "to_pandas"):
        value = value.to_pandas()
    elif isinstance(value, list) and value and all(isinstance(it, Mapping) for it in value):
        value = pandas.DataFrame(value)
    if isinstance(value, pandas.DataFrame):
        ids, places = _frame(name, value)
    elif isinstance(value, pandas.Series):
        ids, places = value.index, _in_degrees(value).tolist()
    elif isinstance(value, Mapping):
        ids, places = pandas.Index(list(value)), list(value.values())
    elif isinstance(value, Iterable):
        places = list(value)
        ids = pandas.RangeIndex(len(places))
    else:
        raise TypeError(f"{name}: give a DataFrame, a path or a list of places, not {value!r:.80}")
    ids = ids.to_flat_index()
    if ids.hasnans:
        raise UsageError(f"{name}: place {ids.isna().argmax() + 1} has no id")
    rows = [_row(name, str(id), at) for id, at in zip(ids.tolist(), places, strict=True)]
    return GivenTable(rows, ids)


def _row(name: str, id: str, at: Any) -> _Row:
    if at is None:
        raise UsageError(
            f"{name}: id {id!r} does not say where it is; give it a geometry, a place, or lat and "
            "lon, or leave it out"
        )
    wkb = at if isinstance(at, bytes) else getattr(at, "wkb", None)
    return (id, None, wkb) if wkb else (id, place(f"{name}: id {id!r}", at), None)


def _frame(name: str, frame: pandas.DataFrame) -> tuple[pandas.Index[Any], list[Any]]:
    """In each row the geometry comes first, then `place`, then `lat` and `lon`."""
    import pandas

    found = {key: _column(frame, spellings) for key, spellings in COLUMNS.items()}
    if getattr(frame, "active_geometry_name", None) is not None:
        found["geometry"] = frame.geometry
    lat, lon = found["lat"], found["lon"]
    candidates = [_values(it) for it in (found["geometry"], found["place"]) if it is not None]
    if lat is not None and lon is not None:
        pairs = zip(_values(lat), _values(lon), strict=True)
        candidates.append([None if None in pair else pair for pair in pairs])
    if not candidates:
        raise UsageError(
            f"{name}: it needs a geometry, the column place, or the columns lat and lon; it has "
            + (", ".join(map(str, frame.columns)) or "none")
        )
    places = [next((it for it in row if it is not None), None) for row in zip(*candidates)]
    return frame.index if found["id"] is None else pandas.Index(found["id"]), places


def _column(frame: pandas.DataFrame, spellings: list[str]) -> pandas.Series[Any] | None:
    labels = [str(label) for label in frame.columns]
    for spelling in spellings:
        for keys in (labels, [re.sub(r"[\W_]", "", label).lower() for label in labels]):
            if spelling in keys:
                return frame.iloc[:, keys.index(spelling)]
    return None


def _in_degrees(column: Any) -> Any:
    """A GeoSeries without a CRS is taken to hold longitudes and latitudes."""
    is_placed = column.dtype.name == "geometry" and column.array.crs is not None
    return column.array.to_crs(4326) if is_placed else column


def _values(column: pandas.Series[Any]) -> list[Any]:
    """With `None` for what is missing or empty."""
    cells = zip(_in_degrees(column).tolist(), column.isna().tolist(), strict=True)
    return [None if lacks or it == "" or getattr(it, "is_empty", 0) else it for it, lacks in cells]


def keywords(given: Mapping[str, Any]) -> dict[str, Any]:
    """Other names and values pass as they are, for the library to check."""
    return {
        name: _READERS[name](name, value) if name in _READERS and value is not None else value
        for name, value in given.items()
    }


def _time(name: str, value: Any) -> str:
    if isinstance(value, date | time):
        return value.isoformat()
    if isinstance(value, str) or type(value).__name__ == "datetime64":
        return str(value)
    raise TypeError(f"{name}: a time is text or a datetime, not {value!r:.80}")


def _names(name: str, value: Any) -> list[Any]:
    return list(value) if isinstance(value, Iterable) and not isinstance(value, str) else [value]


def _whole_numbers(name: str, value: Any) -> list[int]:
    items = value.split(",") if isinstance(value, str) else _names(name, value)
    try:
        if all(float(item).is_integer() for item in items):
            return [int(float(item)) for item in items]
    except (TypeError, ValueError):
        pass
    raise UsageError(f"{name}: write whole numbers, not {value!r:.80}")


def _sources(name: str, value: Any) -> list[tuple[str, str | None]]:
    """From `ID=SOURCE` or `ID`, a list of those, or a mapping."""
    if isinstance(value, Mapping):
        pairs = [(id, it) for id, sources in value.items() for it in _names(name, sources)]
        return [(id, source and os.fspath(source)) for id, source in pairs]
    parts = [str(text).partition("=") for text in _names(name, value)]
    return [(id, source or None) for id, _, source in parts]


_READERS: dict[str, Callable[[str, Any], object]] = {
    **dict.fromkeys(["depart", "depart_until", "arrive"], _time),
    **dict.fromkeys(["operators", "vehicles"], _names),
    **dict.fromkeys(["percentiles", "minutes", "weights"], _whole_numbers),
    **dict.fromkeys(["live", "realtime"], _sources),
}
