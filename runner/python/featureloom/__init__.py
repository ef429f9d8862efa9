"""What extractors import."""
