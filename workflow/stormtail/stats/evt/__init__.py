"""Extreme-value maths on arrays."""
