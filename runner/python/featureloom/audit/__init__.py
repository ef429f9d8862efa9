"""Proves leaks, by running extractors again on changed inputs where an honest feature cannot move."""
