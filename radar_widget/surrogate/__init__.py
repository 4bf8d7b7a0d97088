"""A small Gaussian process, for planning and for `influence`. All of it is private."""
