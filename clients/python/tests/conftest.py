import sys

import pytest


def pytest_addoption(parser):
    parser.addoption("--core", choices=["c", "python"], help="the loops to test")


def pytest_configure(config):
    wanted = config.getoption("--core")
    if wanted == "python":
        sys.modules["kafka_lzw._native"] = None
    from kafka_lzw import CORE

    if wanted not in (None, CORE):
        raise pytest.UsageError("The C core is not built. Run ./check, or 'pip install -e .'")
