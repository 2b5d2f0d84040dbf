"""Selecting blocks and sending them to months, which the Plan and Benches views share."""
