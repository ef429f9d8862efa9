"""Measures models' scores on the test rows, compares them, and says what the numbers mean."""
