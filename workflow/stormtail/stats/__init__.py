"""Extreme-value maths and the sampler. Arrays in, arrays out."""
