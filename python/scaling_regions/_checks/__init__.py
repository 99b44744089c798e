"""Checks of a slope: convergence, persistence and the paper's error estimates."""
