"""The command line, the Python API, and running Snakemake."""
