"""What moved between two result folders."""
