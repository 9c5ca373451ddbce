"""The loops: in C where that was built, and otherwise in plain Python."""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from . import _plain as loops
else:
    try:
        loops = import_module("._native", __package__)
    except ImportError:
        from . import _plain as loops

__all__ = ["CORE", "loops"]

CORE = "c" if loops.__name__.endswith("_native") else "python"
"""Which loops are in use: "c", or "python" where the package was installed with no compiler."""
