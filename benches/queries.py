#!/usr/bin/env python3
"""Measures velohop-query from outside, on one thread, as ratios taken side by side.

Needs Linux, wrk and zstd. The queries join the coordinates of random vertices of the export.
"""

import argparse
import csv
import json
import os
import random
import re
import resource
import subprocess
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from datetime import datetime, timedelta
from math import ceil
from pathlib import Path
from statistics import mean, median
from urllib.parse import urlencode

# The default queue and the one request that runs.
CAPACITY = 33
COLD_FILES = ["timetable", "network", "cores", "hulls", "bounds", "expansion", "event-shortcuts"]
WRK_SCRIPT = """
local targets, at = {}, 0
for line in io.lines(os.getenv("TARGETS")) do targets[#targets + 1] = line end
function request() at = at % #targets + 1; return wrk.format("GET", targets[at]) end
function response(status)
  if status ~= 200 and status ~= 503 then print("unexpected status " .. status) end
end
"""

Query = dict[str, str]


@dataclass
class Run:
    output: str
    wall_s: float
    cpu_s: float


def run(*command: object, keep: bool = True) -> Run:
    def cpu_s() -> float:
        usage = resource.getrusage(resource.RUSAGE_CHILDREN)
        return usage.ru_utime + usage.ru_stime

    start, before = time.perf_counter(), cpu_s()
    out = subprocess.PIPE if keep else subprocess.DEVNULL
    done = subprocess.run(list(map(str, command)), stdout=out, text=True, check=True)
    return Run(done.stdout, time.perf_counter() - start, cpu_s() - before)


@dataclass
class Server:
    pid: int
    url: str

    def cpu_s(self) -> float:
        fields = Path(f"/proc/{self.pid}/stat").read_text().rsplit(")", 1)[1].split()
        return (int(fields[11]) + int(fields[12])) / os.sysconf("SC_CLK_TCK")

    def resident_mb(self) -> float:
        pages = Path(f"/proc/{self.pid}/statm").read_text().split()[1]
        return int(pages) * os.sysconf("SC_PAGE_SIZE") / 1e6


class Bench:
    def __init__(self, binary: Path, region: Path, export: Path, scratch: Path) -> None:
        self.binary, self.region, self.scratch = binary, region, scratch
        self.random = random.Random(1)
        with (export / "vertices.csv").open() as file:
            vertices = [f"{row['lat']},{row['lon']}" for row in csv.DictReader(file)]
        self.epoch = datetime.fromisoformat(json.loads((export / "meta.json").read_text())["epoch"])
        # Some vertices are stops that lie off the map.
        drawn = self.random.sample(vertices, min(1200, len(vertices)))
        lines = self.batch([{"from": at, "to": at, "depart": self.time(0)} for at in drawn])
        answered = ("journeys" in json.loads(line) for line in lines.output.splitlines())
        self.places = [at for at, on_map in zip(drawn, answered, strict=True) if on_map][:1000]

    def time(self, seconds: int) -> str:
        return (self.epoch + timedelta(seconds=seconds)).isoformat()

    def queries(self, count: int) -> list[Query]:
        """They depart from 06:00 to 20:00."""
        draw = random.Random(2)
        times = [self.time(draw.randrange(6 * 3600, 20 * 3600)) for _ in range(count)]
        return [
            {"from": draw.choice(self.places), "to": draw.choice(self.places), "depart": depart}
            for depart in times
        ]

    def table(self, rows: list[Query]) -> Path:
        path = self.scratch / "table.csv"
        with path.open("w") as file:
            writer = csv.DictWriter(file, ["id", *rows[0]])
            writer.writeheader()
            writer.writerows({"id": number, **row} for number, row in enumerate(rows))
        return path

    def batch(self, queries: list[Query], *flags: str, keep: bool = True) -> Run:
        command = [self.binary, "batch", self.region, "--queries", self.table(queries)]
        return run(*command, "--threads", 1, *flags, keep=keep)

    def cold(self) -> None:
        files = json.loads((self.region / "manifest.json").read_text())["files"]
        paths = [self.region / files[kind]["name"] for kind in COLD_FILES]
        flags = [f"--{name}={value}" for name, value in self.queries(1)[0].items()]
        pairs = [
            (run(self.binary, "plan", self.region, *flags), run("zstd", "-dcq", *paths, keep=False))
            for _ in range(9)
        ]
        plan, unpack = (median(pair[side].wall_s for pair in pairs) for side in (0, 1))
        print(f"cold plan, all cores: {plan:.3f} s; zstd -d: {unpack:.3f} s; {plan / unpack:.2f}x")

    def matrix(self) -> None:
        depart, places = self.time(8 * 3600), self.places
        command = [self.binary, "matrix", self.region, "--depart", depart, "--threads", 1]
        matrix = run(*command, "--origins", self.table([{"place": at} for at in places]))
        cells = matrix.output.splitlines()[1:]
        pairs = [divmod(cell, len(places)) for cell in self.random.sample(range(len(cells)), 5000)]
        queries = [{"from": places[a], "to": places[b], "depart": depart} for a, b in pairs]
        singles = self.batch(queries, "--no-geometry")
        lines = [json.loads(line) for line in singles.output.splitlines()]
        for (a, b), line in zip(pairs, lines, strict=True):
            expected = ","
            for journey in line["journeys"][-1:]:
                took = datetime.fromisoformat(journey["arrival"]) - datetime.fromisoformat(depart)
                expected = f"{took.total_seconds():.0f},{journey['trips']}"
            if cells[a * len(places) + b] != f"{a},{b},{expected}":
                raise SystemExit(f"the matrix differs from the single query for {a},{b}")
        whole = singles.cpu_s * len(cells) / len(pairs)
        searches = mean(line["search_us"] for line in lines) * len(cells) / 1e6
        print(f"matrix of {len(cells)} pairs: {matrix.cpu_s:.2f} CPU-s; {len(pairs)} checked")
        print(f"single queries, extrapolated: {whole:.0f} CPU-s; {whole / matrix.cpu_s:.0f}x")
        print(f"their searches alone: {searches:.0f} s; {searches / matrix.cpu_s:.0f}x")

    def window(self) -> None:
        """An hour of departures, beside the single matrices of its sixty minutes."""
        origins = self.table([{"place": at} for at in self.places[:500]])
        command = [self.binary, "matrix", self.region, "--origins", origins, "--threads", 1]
        start, percentiles, singles, windows = 8 * 3600, [25, 50, 75], [], []
        hour = ["--depart", self.time(start), "--depart-until", self.time(start + 3600)]
        hour += ["--percentiles", ",".join(map(str, percentiles))]
        for minute in range(60):
            singles.append(run(*command, "--depart", self.time(start + 60 * minute)))
            windows += [run(*command, *hour)] if minute % 20 == 10 else []
        tables = (each.output.splitlines()[1:] for each in [windows[0], *singles])
        for summary, *rows in zip(*tables, strict=True):
            times = sorted((row.split(",")[2] for row in rows), key=lambda it: float(it or "inf"))
            if summary.split(",")[2:] != [times[ceil(p * 60 / 100) - 1] for p in percentiles]:
                raise SystemExit(f"the percentiles differ from the single matrices in {summary}")
        one, sixty = (mean(each.cpu_s for each in runs) for runs in (singles, windows))
        print(f"one matrix: {one:.2f} CPU-s; an hour: {sixty:.2f}; {sixty / one:.1f}x; all checked")

    @contextmanager
    def server(self, queries: list[Query]) -> Iterator[Server]:
        targets = "".join(f"/v1/plan?{urlencode(query)}\n" for query in queries)
        (self.scratch / "targets").write_text(targets)
        (self.scratch / "load.lua").write_text(WRK_SCRIPT)
        os.environ["TARGETS"] = str(self.scratch / "targets")
        command = [str(self.binary), "serve", str(self.region), "--offline", "--threads=1"]
        command.append("--listen=127.0.0.1:0")
        with subprocess.Popen(command, stderr=subprocess.PIPE, text=True) as process:
            try:
                announcement = process.stderr.readline() if process.stderr else ""
                yield Server(process.pid, announcement.split()[-1])
            finally:
                process.terminate()

    def load(self, server: Server, connections: int, seconds: int) -> tuple[int, int]:
        """The numbers of answers and of 503s. Anything else ends the benchmark."""
        options = ["-t1", f"-c{connections}", f"-d{seconds}s", "--timeout=15s"]
        report = run("wrk", *options, "-s", self.scratch / "load.lua", server.url).output
        if "Socket errors" in report or "unexpected" in report:
            raise SystemExit(report)
        refused = sum(map(int, re.findall(r"Non-2xx or 3xx responses: (\d+)", report)))
        return int(re.findall(r"(\d+) requests in", report)[0]) - refused, refused

    def serve(self) -> None:
        queries, seconds = self.queries(1000), 5
        # The difference of two runs leaves out the loading.
        short, long = (self.batch(queries * times, keep=False) for times in (1, 5))
        batch_wall, batch_cpu = (
            4000 / (long.wall_s - short.wall_s),
            4000 / (long.cpu_s - short.cpu_s),
        )
        with self.server(queries) as server:
            self.load(server, 8, 1)
            before = server.cpu_s()
            answers, _ = self.load(server, 8, seconds)
            wall, cpu = answers / seconds, answers / (server.cpu_s() - before)
            print(f"a second: batch {batch_wall:.0f}, serve {wall:.0f}; {wall / batch_wall:.0%}")
            print(f"a CPU-second: batch {batch_cpu:.0f}, serve {cpu:.0f}; {cpu / batch_cpu:.0%}")
            for _ in range(4):
                answers, refused = self.load(server, 2 * CAPACITY, 3)
                print(f"overload: {answers} answers, {refused} 503s, {server.resident_mb():.1f} MB")


def main() -> None:
    parts = ["cold", "matrix", "window", "serve"]
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("region", type=Path, help="artifacts/NAME")
    parser.add_argument("export", type=Path, help="the folder that `velohop export` wrote")
    parser.add_argument("--binary", type=Path, default=Path("target/release/velohop-query"))
    parser.add_argument("--only", choices=parts, action="append")
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        bench = Bench(arguments.binary, arguments.region, arguments.export, Path(scratch))
        for part in arguments.only or parts:
            getattr(bench, part)()


if __name__ == "__main__":
    main()
