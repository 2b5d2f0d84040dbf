"""Stripping and dumping for a coal schedule."""
