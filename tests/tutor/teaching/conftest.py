from pathlib import Path

import pytest

from tutor.teaching.stored import sheet_from_bytes


@pytest.fixture(scope="session")
def frozen_path():
    """A worksheet as the first release stored it. Never edit it: teachers keep such files."""
    return Path(__file__).with_name("worksheet-1.json")


@pytest.fixture(scope="session")
def sheet(frozen_path):
    return sheet_from_bytes(frozen_path.read_bytes())
