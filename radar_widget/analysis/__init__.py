"""Radars, scans, the global ratio, the verdict, and comparison of designs."""
