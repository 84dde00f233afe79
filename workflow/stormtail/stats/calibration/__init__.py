"""Simulation-based calibration of the sampler (Talts et al. 2018)."""
