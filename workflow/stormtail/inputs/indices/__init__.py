"""Climate indices: their files, and their values at events and in blocks."""
