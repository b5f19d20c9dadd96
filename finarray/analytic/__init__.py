"""Closed forms and sizing rules. No finite elements."""
