"""Text, tables and dates as people save them. Knows nothing of storms."""
