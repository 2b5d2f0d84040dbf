"""How wrong the qualities of the blocks may be, and what would make them surer."""
