"""Cells, their neighbours and their thresholds."""
