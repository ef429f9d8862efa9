"""Where a model errs, on held-out folds of the training rows."""
