"""Shapes, colours and markup that the panels draw with."""
