from os import PathLike
from pathlib import Path
from typing import Any, Generic, TypeAlias, TypedDict, TypeVar, final, type_check_only

__all__ = [
    "VERSION",
    "Call",
    "Region",
    "build",
    "demo",
    "folder",
    "matrix",
    "open",
    "reach",
    "run_pipeline",
    "run_query",
    "take_log",
]

_T = TypeVar("_T")
_Path: TypeAlias = str | PathLike[str]
_Keywords: TypeAlias = dict[str, Any]
_Place: TypeAlias = str | tuple[float, float]
# An id, and a place or else a geometry as WKB.
_Row: TypeAlias = tuple[str, _Place | None, bytes | None]
_Table: TypeAlias = _Path | list[_Row]

VERSION: str

@type_check_only
class _Analysis(TypedDict):
    found: list[Any]
    origins: list[str]
    destinations: list[str]
    algorithm: str
    warnings: list[str]

@final
class Call(Generic[_T]):
    def wait(self, seconds: float) -> bool: ...
    def stop(self) -> None: ...
    def progress(self) -> tuple[str, int, int]: ...
    def result(self) -> _T: ...

@final
class Region:
    def facts(self) -> tuple[str, str, list[str], list[str]]: ...
    def with_live(self, keywords: _Keywords) -> Call[Region]: ...
    def plan(
        self, start: _Place, end: _Place, keywords: _Keywords
    ) -> Call[tuple[dict[str, Any], str]]: ...

def open(folder: _Path) -> Call[Region]: ...
def folder(config: _Path, region: str) -> Path: ...
def build(config: _Path, region: str, keywords: _Keywords) -> Call[dict[str, Any]]: ...
def demo(folder: _Path) -> Call[dict[str, Any]]: ...
def matrix(
    region: Region, origins: _Table, destinations: _Table | None, keywords: _Keywords
) -> Call[_Analysis]: ...
def reach(
    region: Region, start: _Place | None, origins: _Table | None, keywords: _Keywords
) -> Call[_Analysis]: ...
def take_log() -> list[tuple[bool, str]]: ...
def run_pipeline(arguments: list[str], script: _Path) -> int: ...
def run_query(arguments: list[str]) -> int: ...
