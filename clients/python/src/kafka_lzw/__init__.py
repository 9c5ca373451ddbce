"""Reads and writes Kafka values that are compressed with kafka-lzw."""

from ._core import CORE
from ._errors import (
    DictionaryUnavailableError,
    LzwError,
    MalformedError,
    NewerFormatError,
    TooLargeError,
)
from ._reader import Reader
from ._writer import Status, Writer

__all__ = [
    "CORE",
    "DictionaryUnavailableError",
    "LzwError",
    "MalformedError",
    "NewerFormatError",
    "Reader",
    "Status",
    "TooLargeError",
    "Writer",
]
