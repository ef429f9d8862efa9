"""New rows through a saved model, for `predict` and for a bundle alike."""
