"""Running the workflow: where it is, its lock, its jobs' environment and its console."""
