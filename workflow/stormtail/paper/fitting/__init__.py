"""Fits of one model: its chains, their checkpoints, the posterior and its diagnostics."""
