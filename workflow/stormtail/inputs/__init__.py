"""From raw files to nadirs, tracks, indices and the time observed."""
