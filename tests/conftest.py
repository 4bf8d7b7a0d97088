from pathlib import Path

import pytest
from hypothesis import settings

settings.register_profile(
    "seeded", derandomize=True, deadline=None, max_examples=50, database=None
)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def shared():
    """The folder of other people's files, which the repository does not hold."""
    folder = Path(__file__).resolve().parents[2] / "shared"
    if not (folder / "designs").is_dir():
        pytest.skip("needs third-party design files in ../shared, which is absent")
    return folder
