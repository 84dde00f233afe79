"""Two climates side by side, as text and as a page."""
