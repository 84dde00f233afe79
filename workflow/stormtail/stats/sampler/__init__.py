"""The sampler. It takes and returns arrays, and knows neither files nor cyclones."""
