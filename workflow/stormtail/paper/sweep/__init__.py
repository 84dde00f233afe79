"""The same return level on coarser and finer grids."""
