"""Where the public inputs are kept, and how they are fetched."""
