"""Checks and converts what the caller gives: arrays, times, units and options."""
