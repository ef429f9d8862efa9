"""The runner's way to Hadoop's Java clients, which Spark's jars hold. It decides nothing."""
