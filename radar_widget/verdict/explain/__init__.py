"""Descriptions of defects, and advice."""
