"""Null distributions: what the statistics of a truly random design look like."""
