"""DataFrames from the library's columns.

pandas is imported where it is needed, as it would slow the start of the commands.
"""

from __future__ import annotations

from collections.abc import Iterable
from importlib.util import find_spec
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    import geopandas
    import pandas


def pairs(
    origins: pandas.Index[Any], destinations: pandas.Index[Any], columns: dict[str, bytearray]
) -> pandas.DataFrame:
    """Each column holds an int32 for each pair, and -1 where there is no journey."""
    import numpy
    import pandas

    each_destination = numpy.tile(numpy.arange(len(destinations)), len(origins))
    data: dict[str, Any] = {
        "from_id": origins.array.repeat(len(destinations)),
        "to_id": destinations.array.take(each_destination),
    }
    for name, buffer in columns.items():
        values = numpy.frombuffer(buffer, numpy.int32)
        data[name] = pandas.arrays.IntegerArray(values, values < 0)
    return pandas.DataFrame(data, copy=False)


def areas(rows: list[Any], ids: pandas.Index[Any] | None, is_window: bool) -> pandas.DataFrame:
    """A GeoDataFrame if there can be one."""
    import pandas

    kinds: dict[str, Any] = {"minutes": int, "percentile": "Int64", "area_km2": float, "stops": int}
    frame = pandas.DataFrame(rows, columns=["id", *kinds, "geometry"]).astype({"id": int, **kinds})
    if ids is None:
        del frame["id"]
    else:
        frame["id"] = ids.array.take(frame["id"].to_numpy())
    if is_window:
        frame["percentile"] = frame["percentile"].astype(int)
    else:
        del frame["percentile"]
    if not find_spec("geopandas"):
        return frame
    from shapely import from_wkb

    shapes = from_wkb(frame.pop("geometry").to_numpy(object))
    return with_geometry(frame, shapes)


def require_geopandas() -> None:
    if not find_spec("geopandas"):
        raise ImportError("a GeoDataFrame needs geopandas; run: pip install geopandas")


def with_geometry(frame: pandas.DataFrame, shapes: Iterable[Any]) -> geopandas.GeoDataFrame:
    import geopandas

    placed = geopandas.GeoDataFrame(frame, geometry=list(shapes), crs="EPSG:4326")
    placed.attrs = frame.attrs
    return placed
