"""Turns stored features into a matrix, and fits models on it."""
