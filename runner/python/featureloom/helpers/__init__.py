"""Building blocks for extractors that avoid the usual leaks."""
