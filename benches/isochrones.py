#!/usr/bin/env python3
"""Checks the isochrones of random origins and times as shapely reads them.

Each must be valid, be wound as RFC 7946 says, and contain those of fewer minutes and of higher
percentiles. Every fifth departure is a window. The origins are random vertices of the export.
"""

import argparse
import csv
import json
import random
import sys
import tempfile
from collections import Counter, defaultdict
from collections.abc import Iterator
from datetime import datetime, timedelta
from itertools import permutations
from pathlib import Path
from typing import Any

import shapely  # type: ignore[import-untyped,import-not-found,unused-ignore]

from queries import run

ORIGINS_AT_ONCE = 10
Feature = dict[str, Any]


def check(features: list[Feature], tally: Counter[str]) -> Iterator[str]:
    """The faults in the areas of one origin."""
    areas = {}
    for feature in features:
        area, about = shapely.geometry.shape(feature["geometry"]), feature["properties"]
        key = about["minutes"], about.get("percentile", 50)
        tally.update(isochrones=1, empty=int(area.is_empty))
        if area.is_valid:
            areas[key] = area
        else:
            yield f"{key} is invalid"
        for polygon in area.geoms:
            if not polygon.exterior.is_ccw or any(hole.is_ccw for hole in polygon.interiors):
                yield f"{key} is wound the wrong way"
    for wide, narrow in permutations(areas, 2):
        if wide[0] >= narrow[0] and wide[1] <= narrow[1] and not areas[narrow].is_empty:
            tally.update(pairs=1)
            if not areas[wide].contains(areas[narrow]):
                yield f"{wide} does not contain {narrow}"


def questions(
    export: Path, count: int, rng: random.Random
) -> Iterator[tuple[list[str], list[str]]]:
    """Some origins, and the flags to ask them with."""
    with (export / "vertices.csv").open() as file:
        vertices = list(csv.DictReader(file))
    epoch = datetime.fromisoformat(json.loads((export / "meta.json").read_text())["epoch"])
    for number, first in enumerate(range(0, count, ORIGINS_AT_ONCE)):
        places = [
            f"{float(at['lat']) + rng.gauss(0, 3e-4):.6f},{float(at['lon']) + rng.gauss(0, 3e-4):.6f}"
            for at in rng.choices(vertices, k=min(ORIGINS_AT_ONCE, count - first))
        ]
        depart = epoch + timedelta(minutes=rng.randrange(5 * 60, 23 * 60))
        flags = ["--depart", depart.isoformat()]
        if number % 5 == 4:
            until = depart + timedelta(minutes=20)
            flags += ["--depart-until", until.isoformat(), "--percentiles", "25,75"]
        if number % 5 >= 3:
            flags += ["--minutes", ",".join(str(rng.randint(1, 60)) for _ in range(2))]
        yield places, flags


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("region", type=Path)
    parser.add_argument("export", type=Path)
    parser.add_argument("--binary", type=Path, default="target/release/velohop-query")
    parser.add_argument("--origins", type=int, default=1000)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--also", nargs=2, metavar=("LAT,LON", "TIME"), help="one more question")
    args = parser.parse_args()

    asked = list(questions(args.export, args.origins, random.Random(args.seed)))
    if args.also:
        asked.append(([args.also[0]], ["--depart", args.also[1]]))
    tally: Counter[str] = Counter()
    cpu_s = 0.0
    with tempfile.TemporaryDirectory() as scratch:
        table = Path(scratch, "origins.csv")
        for places, flags in asked:
            table.write_text("id,lat,lon\n" + "".join(f'"{at}",{at}\n' for at in places))
            done = run(args.binary, "reach", args.region, "--origins", table, "--threads=1", *flags)
            cpu_s += done.cpu_s
            by_origin = defaultdict(list)
            for feature in json.loads(done.output)["features"]:
                by_origin[feature["properties"]["id"]].append(feature)
            for origin, features in by_origin.items():
                faults = list(check(features, tally))
                tally.update(origins=1, faults=len(faults))
                for fault in faults:
                    print(f"--from {origin} {' '.join(flags)}: {fault}")
    print(", ".join(f"{count} {name}" for name, count in tally.items()), f"in {cpu_s:.1f} CPU s")
    sys.exit(tally["faults"] > 0)


if __name__ == "__main__":
    main()
