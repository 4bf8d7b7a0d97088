"""Files that an earlier release wrote open whole.

The files in `released/` were written by `write_design` of the release that names their
folder. Never write them again.
"""

from pathlib import Path

import pytest

import radar_widget as rw

FOLDER = Path(__file__).with_name("released") / "0.2.0"
COLUMNS = {
    "plain": {"x1": [0.1, 1 / 3, 0.9], "x2": [0.7, 0.2, 0.55]},
    "named": {
        "T (°C)": [20.5, 47.599999999999994, 80.0],
        "n": [3, 1, 8],
        "metal": ["steel", "brass", "=alloy"],
    },
    # Without their mark, these would be read as row numbers, seeds and a missing cell.
    "marked": {"run": [1, 2, 3], "seed": [7, 91, 40], "kind": ["NA", "1", "none"]},
}
WORDS = {"plain": [], "named": ["metal"], "marked": ["kind"]}


@pytest.mark.parametrize("suffix", [".csv", ".xlsx", ".npy"])
@pytest.mark.parametrize("name", COLUMNS)
def test_a_written_design_opens_bit_for_bit(name, suffix):
    design = rw.read_design(FOLDER / f"{name}{suffix}", discrete=WORDS[name])
    assert design.to_frame().to_dict("list") == COLUMNS[name]
    assert design.names == tuple(COLUMNS[name])
