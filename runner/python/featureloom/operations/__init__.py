"""One module for each request that the runner can send."""
