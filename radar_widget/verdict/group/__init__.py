"""From findings to problems: one problem for each cause."""
