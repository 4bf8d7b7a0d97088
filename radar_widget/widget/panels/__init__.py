"""The pictures and texts: each makes its marks once, then changes their data."""
