"""The manual under Help: the pages of docs/, read from the disk alone."""
