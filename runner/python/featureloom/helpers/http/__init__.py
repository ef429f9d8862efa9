"""Features that come from a JSON service."""
