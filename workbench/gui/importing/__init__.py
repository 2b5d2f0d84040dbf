"""Making a project from the planner's files, and importing them again."""
