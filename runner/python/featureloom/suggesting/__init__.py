"""Proposes extractors, screens them on folds of the training rows, and proves those that help."""
