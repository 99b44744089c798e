"""Regions of other models than a line."""
