"""The nadirs of the domain and period, and the time over which they were observed."""
