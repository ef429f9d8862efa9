"""Metrics, intervals and verdicts: arithmetic on labels and scores that knows nothing of features."""
