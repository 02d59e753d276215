"""From pipeline.toml to a published region."""

from dataclasses import dataclass
from os import PathLike
from pathlib import Path
from typing import Any, Literal, TypedDict, Unpack, overload

from . import _native
from ._calls import Progress, finish
from ._errors import Error, UsageError


@dataclass(frozen=True)
class Cost:
    """What some work took. CPU time and memory are known on Linux only."""

    wall_s: float
    cpu_s: float
    peak_rss_mb: float


@dataclass(frozen=True)
class StageSummary(Cost):
    """What one stage did. `bytes` is the size of its files."""

    name: str
    cached: bool
    bytes: int


@dataclass(frozen=True)
class BuildSummary:
    """The fields of `velohop build --json`. As a path, it is the region's folder."""

    region: str
    folder: Path
    version: int | None
    changed: bool
    stages: list[StageSummary]
    sources: Cost
    publishing: Cost
    warnings: list[str]

    def __fspath__(self) -> str:
        return str(self.folder)


class BuildFlags(TypedDict, total=False):
    config: str | PathLike[str]
    until: str | None
    unpruned: bool
    offline: bool
    force: bool
    executor: Literal["local", "slurm"]
    threads: int | None
    quiet: bool
    progress: Progress | None


@overload
def build(
    region: str, *, dry_run: Literal[False] = False, **flags: Unpack[BuildFlags]
) -> BuildSummary: ...
@overload
def build(
    region: str, *, dry_run: Literal[True], **flags: Unpack[BuildFlags]
) -> dict[str, Any]: ...
def build(
    region: str,
    *,
    config: str | PathLike[str] = "pipeline.toml",
    until: str | None = None,
    unpruned: bool = False,
    offline: bool = False,
    force: bool = False,
    executor: Literal["local", "slurm"] = "local",
    threads: int | None = None,
    dry_run: bool = False,
    quiet: bool = False,
    progress: Progress | None = None,
) -> BuildSummary | dict[str, Any]:
    """Fetches the sources of `[regions.REGION]`, builds what has changed, and publishes it.

    With `dry_run`, it gives the fields of `velohop build --dry-run --json`.
    """
    if executor not in ("local", "slurm"):
        raise UsageError(f"executor: {executor!r} is neither 'local' nor 'slurm'")
    keywords = {
        "until": until,
        "unpruned": unpruned,
        "offline": offline,
        "force": force,
        "threads": threads,
        "dry_run": dry_run,
        "slurm": _installed_command() if executor == "slurm" else None,
    }
    fields = finish(_native.build(config, region, keywords), progress, quiet)
    return fields if dry_run else _summary(fields)


def demo(dir: str | PathLike[str] = "velohop-demo") -> BuildSummary:
    """Writes and builds Veloburg, a made-up town whose timetable is for 2026-05-12."""
    return _summary(finish(_native.demo(dir)))


def _summary(fields: dict[str, Any]) -> BuildSummary:
    fields["folder"] = Path(fields["folder"])
    fields["stages"] = [StageSummary(**stage) for stage in fields["stages"]]
    for name in ("sources", "publishing"):
        fields[name] = Cost(**fields[name])
    return BuildSummary(**fields)


def _installed_command() -> str:
    """This package's own `velohop`. Jobs refuse a plan that other code has made."""
    from importlib.metadata import files

    for file in files("velohop") or []:
        if file.name == "velohop":
            return str(Path(file.locate()).resolve())
    raise Error("executor: Slurm's jobs need the command `velohop`; install the package again")
