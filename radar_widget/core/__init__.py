"""The numerical core, on numpy alone: laws, statistics, grids and the sweep."""
