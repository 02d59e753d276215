#!/usr/bin/env python3
"""Maps what shared bikes add to the jobs within 30 minutes. Needs geopandas and matplotlib.

Without --region, it builds the demo town and makes up its jobs.
"""

import argparse
import tempfile
from datetime import datetime, timedelta
from pathlib import Path

import geopandas
import numpy
import pandas
import shapely
from matplotlib.figure import Figure

import velohop

MINUTES = 30
WINDOW = timedelta(minutes=30)


def jobs_in_reach(
    region: velohop.Region, cells: geopandas.GeoDataFrame, depart: datetime, operators: str | None
) -> "pandas.Series[float]":
    """For each cell, the jobs that it reaches in time for at least half of the departures."""
    times = region.matrix(
        cells, depart=depart, depart_until=depart + WINDOW, max_minutes=MINUTES, operators=operators
    ).dropna()
    jobs = times["to_id"].map(cells.set_index("id")["jobs"])
    return cells["id"].map(jobs.groupby(times["from_id"]).sum())


def draw(cells: geopandas.GeoDataFrame, noun: str, credits: list[str], out: Path) -> None:
    figure = Figure(figsize=(10, 4.8), layout="constrained")
    panels = [
        ("without_bikes", "By transit and on foot", "Blues"),
        ("added", "What shared bikes add", "Oranges"),
    ]
    for axes, (column, title, colours) in zip(figure.subplots(1, 2), panels, strict=True):
        cells.plot(column, ax=axes, cmap=colours, vmin=0, legend=True, legend_kwds={"shrink": 0.7})
        axes.set_title(title, fontsize=10, y=1)
        axes.set_axis_off()
    figure.suptitle(f"{noun} within {MINUTES} minutes")
    figure.supxlabel("; ".join(credits), fontsize=8)
    figure.savefig(out)


def made_up_cells() -> geopandas.GeoDataFrame:
    """Squares of 400 m in the middle of Veloburg, with most jobs near its market."""
    east, north = (axis.ravel() for axis in numpy.mgrid[-1200:4400:400, -1200:1200:400])
    jobs = (3000 * numpy.exp(-numpy.hypot(east, north) / 1500)).round()
    return geopandas.GeoDataFrame(
        {"id": range(len(jobs)), "jobs": jobs},
        geometry=shapely.box(east, north, east + 400, north + 400),
        crs="+proj=aeqd +lat_0=50 +lon_0=10",
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--region", type=Path, help="a published region")
    parser.add_argument("--cells", type=Path, help="polygons with the columns id and jobs")
    parser.add_argument("--depart", type=datetime.fromisoformat, default="2026-05-12T08:00")
    parser.add_argument("--operators", help="whose bikes count [default: all]")
    parser.add_argument("--noun", default="Jobs", help="what the column jobs counts")
    parser.add_argument("--credit", action="append", default=[], help="a further source")
    parser.add_argument("--out", type=Path, default="jobs.png")
    args = parser.parse_args()
    if bool(args.region) != bool(args.cells):
        parser.error("--region and --cells go together")

    with tempfile.TemporaryDirectory() as folder:
        region = velohop.Region(args.region or velohop.demo(folder))
    cells = geopandas.read_file(args.cells) if args.cells else made_up_cells()

    cells["without_bikes"] = jobs_in_reach(region, cells, args.depart, "none")
    with_bikes = jobs_in_reach(region, cells, args.depart, args.operators)
    cells["added"] = with_bikes - cells["without_bikes"]

    draw(cells, args.noun, region.attribution + args.credit, args.out)
    gain = cells["added"].sum() / cells["without_bikes"].sum()
    print(f"Shared bikes add {gain:.0%} to what the mean cell reaches; see {args.out}")


if __name__ == "__main__":
    main()
