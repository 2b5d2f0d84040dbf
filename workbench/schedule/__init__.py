"""The monthly blend and sequence of the coal."""
