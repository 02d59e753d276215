#!/usr/bin/env python3
"""Times a matrix in Python and by the command, in turns, and checks that they are equal.

Needs the package velohop, installed from a release build. Both sides load the region and read the
places each time. The command writes CSV, and Python makes a DataFrame; its imports are not timed.
"""

import argparse
import tempfile
import time
from pathlib import Path
from statistics import median

import pandas
import velohop

from queries import run


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("region", type=Path, help="a published region")
    parser.add_argument("places", type=Path, help="a CSV file with id, lat and lon")
    parser.add_argument("--depart", required=True)
    parser.add_argument("--depart-until")
    parser.add_argument("--command", default="target/release/velohop-query")
    parser.add_argument("--threads", type=int, default=1)
    parser.add_argument("--turns", type=int, default=7)
    args = parser.parse_args()

    flags = ["--origins", args.places, "--depart", args.depart, "--threads", args.threads]
    flags += ["--depart-until", args.depart_until] if args.depart_until else []
    walls, cpus = [], []
    with tempfile.TemporaryDirectory() as folder:
        out = Path(folder, "matrix.csv")
        for _ in range(args.turns):
            command = run(args.command, "matrix", args.region, *flags, "--out", out)
            wall_s, cpu_s = time.perf_counter(), time.process_time()
            frame = velohop.Region(args.region).matrix(
                pandas.read_csv(args.places, dtype={"id": str}),
                depart=args.depart,
                depart_until=args.depart_until,
                threads=args.threads,
            )
            walls.append((time.perf_counter() - wall_s, command.wall_s))
            cpus.append((time.process_time() - cpu_s, command.cpu_s))
        pandas.testing.assert_frame_equal(frame, pandas.read_csv(out, dtype=dict(frame.dtypes)))

    print(f"{len(frame):,} equal rows; medians of {args.turns} turns")
    for name, pairs in (("on the clock", walls), ("CPU", cpus)):
        ours, theirs = map(median, zip(*pairs, strict=True))
        ratio = median(python / command for python, command in pairs)
        print(f"{name}: Python {ours:.3f} s, the command {theirs:.3f} s, ratio {ratio:.2f}")


if __name__ == "__main__":
    main()
