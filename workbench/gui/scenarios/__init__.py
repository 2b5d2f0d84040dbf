"""Comparing scenarios, and sweeps."""
