"""Searches for a model's parameters on folds of the training rows. Test rows play no part."""
