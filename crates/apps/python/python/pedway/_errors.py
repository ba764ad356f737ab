"""The exceptions, which carry the program's messages."""


class PedwayError(Exception):
    """Something cannot be done. The message names the file, the cause and the remedy."""

    __module__ = "pedway"


class BadValueError(PedwayError, ValueError):
    """An argument or a site has a value that it cannot have."""

    __module__ = "pedway"


class MissingFileError(PedwayError, FileNotFoundError):
    """An input is not there."""

    __module__ = "pedway"


class ResultsExistError(PedwayError, FileExistsError):
    """Earlier results are in the way. `force=True` replaces them."""

    __module__ = "pedway"
