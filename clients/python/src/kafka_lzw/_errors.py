"""The reasons for which a value is not read or written."""


class LzwError(Exception):
    """The base of every error that decoding or encoding raises."""


class MalformedError(LzwError):
    """The value is damaged. This is the only error after which a record is beyond recovery."""


class TooLargeError(LzwError):
    """The record is longer than ``lzw.max.record.bytes``."""


class NewerFormatError(LzwError):
    """A later release wrote the value or its dictionary."""


class DictionaryUnavailableError(LzwError):
    """The value's dictionary could not be had. The value may be sound, so try it again later."""


def too_large(limit: int) -> TooLargeError:
    return TooLargeError(
        f"The record is longer than the limit of {limit} bytes. Raise lzw.max.record.bytes."
    )


def newer_format(what: str) -> NewerFormatError:
    return NewerFormatError(f"A later release wrote {what}. Upgrade kafka-lzw to read it.")
