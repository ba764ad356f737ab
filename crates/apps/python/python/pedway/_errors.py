"""The exceptions, which carry the program's messages."""


class PedwayError(Exception):
    """Something cannot be done. The message names the file, the cause and the remedy."""


class BadValueError(PedwayError, ValueError):
    """An argument or a site has a value that it cannot have."""


class MissingFileError(PedwayError, FileNotFoundError):
    """An input is not there."""


class ResultsExistError(PedwayError, FileExistsError):
    """Earlier results are in the way. `force=True` replaces them."""
