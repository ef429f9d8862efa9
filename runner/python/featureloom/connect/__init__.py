"""Spark as a server elsewhere. It shares no disk with this process, and has no JVM, RDD or context to show."""
