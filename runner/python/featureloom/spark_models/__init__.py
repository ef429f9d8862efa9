"""The kinds of model that need Spark itself: its own learners, and classes that are given its frames."""
