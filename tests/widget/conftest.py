import pytest

import radar_widget as rw

from .screen import Screen


@pytest.fixture
def make():
    """Make widgets, close them afterwards, and fail on an error left on show."""
    made = []

    def make(*arguments, **options):
        made.append(rw.RadarWidget(*arguments, **options))
        return made[-1]

    yield make
    errors = [Screen(widget).error for widget in made if widget.comm]
    for widget in made:
        widget.close()
    assert not any(errors), errors
