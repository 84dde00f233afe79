"""The grid-free model, and the synthetic storms that answer for any place."""
