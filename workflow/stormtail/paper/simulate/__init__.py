"""A catalogue drawn from the model, with its truth."""
