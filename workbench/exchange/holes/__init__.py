"""Drill hole tables, in any layout, to one entry for each hole and seam. Start at `holes_file`."""
