"""What can go wrong. The messages are those of the commands."""


class Error(Exception):
    """Bad data, a damaged region, or a failing disk or network."""

    __module__ = "velohop"


class UsageError(Error, ValueError):
    """The arguments or the configuration are wrong."""

    __module__ = "velohop"


class VelohopWarning(UserWarning):
    """A reason to doubt a result, such as stale live state or a point off the map."""

    __module__ = "velohop"
