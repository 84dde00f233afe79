"""A model's DIC without a chain, by expectation propagation (Minka 2001). `propagation` is the way in."""
