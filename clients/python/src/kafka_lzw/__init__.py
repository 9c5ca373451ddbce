"""Reads Kafka values that kafka-lzw compressed."""

from ._core import CORE
from ._errors import (
    DictionaryUnavailableError,
    LzwError,
    MalformedError,
    NewerFormatError,
    TooLargeError,
)
from ._reader import Reader

__all__ = [
    "CORE",
    "DictionaryUnavailableError",
    "LzwError",
    "MalformedError",
    "NewerFormatError",
    "Reader",
    "TooLargeError",
]
