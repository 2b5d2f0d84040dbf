"""From the planner's own files to the settings of a mine."""
