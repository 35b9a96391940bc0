class UnderstudyError(Exception):
    """The server could not start, could not be reached, or refused what it was given."""


class UnderstudyWarning(UserWarning):
    """A stub or a claim may not say what was meant."""
