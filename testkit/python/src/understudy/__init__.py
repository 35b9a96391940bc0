"""A gRPC mock server for tests. Start from `Understudy`."""

from ._calls import Call, HeldStream
from ._errors import UnderstudyError, UnderstudyWarning
from ._understudy import Outage, Understudy

__all__ = ["Call", "HeldStream", "Outage", "Understudy", "UnderstudyError", "UnderstudyWarning"]
