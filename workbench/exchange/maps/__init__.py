"""Boundaries, faults and surfaces, from any format in `exchange.lines` or `exchange.grids`."""
