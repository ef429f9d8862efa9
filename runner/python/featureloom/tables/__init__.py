"""Rows that lie either in the driver's memory or in Spark, so that what models do with them is written once."""
