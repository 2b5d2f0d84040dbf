"""What the planner chooses, section by section as in mine.toml."""
