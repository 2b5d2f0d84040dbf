"""Keeping one plan: the nearest good plan after a change, and small changes that sell more."""
