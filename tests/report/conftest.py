import pytest

import radar_widget as rw


@pytest.fixture(scope="module")
def awkward():
    """RANDU's planes, in physical units and under names that tempt a renderer."""
    names = ["<img src=x onerror=alert(1)>", r"$\frac$", "温度"]
    return rw.Design(
        300 + 200 * rw.designs.randu(400, 3).points, (300, 500), names=names
    )
