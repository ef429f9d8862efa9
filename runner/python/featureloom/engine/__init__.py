"""Runs extractors on an experiment's rows."""
