"""The numerical core, on numpy alone: distributions, statistics and the sweep."""
