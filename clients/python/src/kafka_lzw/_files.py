"""The dictionaries that ``lzw.dictionary.path`` names."""

import logging
from hashlib import sha256
from pathlib import Path

from ._dictionary import MAGIC, MAX_FILE_BYTES, parse
from ._errors import DictionaryUnavailableError, LzwError

_logger = logging.getLogger("kafka_lzw")


class Files:
    """A file, or a folder's files as they were at the start. It keeps their hashes only."""

    def __init__(self, path: Path) -> None:
        self._path = path
        self._by_id: dict[bytes, tuple[bytes, Path]] = {}
        try:
            if path.is_dir():
                self._add_folder(path.absolute())
            else:
                file = _read(path)
                parse(file)
                self._add(path.absolute(), file)
        except (OSError, LzwError) as error:
            raise ValueError(f"Cannot use lzw.dictionary.path {path}: {error}") from error
        if not self._by_id:
            raise ValueError(
                f"The folder {path} has no dictionary."
                " Make one with 'kafka-lzw train' or 'kafka-lzw dictionary export'."
            )

    def _add_folder(self, folder: Path) -> None:
        for path in sorted(folder.iterdir()):
            if path.name.startswith(".") or path.name == "catalog.properties" or not path.is_file():
                continue
            file = _read(path)
            if file.startswith(MAGIC):
                self._add(path, file)
            else:
                _logger.warning("Passing over %s: it is no dictionary", path)

    def _add(self, path: Path, file: bytes) -> None:
        digest = sha256(file).digest()
        other_digest, other = self._by_id.setdefault(digest[:4], (digest, path))
        if other_digest != digest:
            raise ValueError(f"{other} and {path} differ but have the same id. Remove one.")

    def for_writing(self, pinned_id: bytes | None) -> bytes | None:
        """Return the pinned dictionary if it is here, or with no pin the only one that is."""
        ids = [known for known in self._by_id if pinned_id in (None, known)]
        return self.find(ids[0]) if len(ids) == 1 else None

    def find(self, dictionary_id: bytes) -> bytes:
        if dictionary_id not in self._by_id:
            raise DictionaryUnavailableError(f"It is not in {self._path}.")
        digest, path = self._by_id[dictionary_id]
        try:
            file = _read(path)
        except OSError as error:
            raise DictionaryUnavailableError(f"Its file cannot be read: {error}.") from error
        if sha256(file).digest() != digest:
            raise DictionaryUnavailableError(f"It is no longer in {path}. Put it back.")
        return file


def _read(path: Path) -> bytes:
    """Read just enough of a file that is too large for the parser to refuse it."""
    with path.open("rb") as stream:
        return stream.read(MAX_FILE_BYTES + 1)
