"""Closed forms, correlations and sizing rules. No finite elements."""
