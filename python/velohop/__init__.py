"""Journeys, travel time matrices and isochrones by transit, walking and shared bikes.

Keyword arguments are the commands' flags with underscores.
"""

from ._build import BuildSummary, Cost, StageSummary, build, demo
from ._errors import Error, UsageError, VelohopWarning
from ._native import VERSION
from ._plan import Alert, Journey, Leg, Location, Plan, Stopover
from ._region import Region, matrix, plan, reach

__version__ = VERSION

__all__ = [
    "Alert",
    "BuildSummary",
    "Cost",
    "Error",
    "Journey",
    "Leg",
    "Location",
    "Plan",
    "Region",
    "StageSummary",
    "Stopover",
    "UsageError",
    "VelohopWarning",
    "build",
    "demo",
    "matrix",
    "plan",
    "reach",
]
