"""Haulback: short-term planning of open-pit haulback coal mines."""

__version__ = "0.1.0"
