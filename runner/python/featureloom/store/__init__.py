"""The store: entries of Parquet plus a manifest, and what makes them valid."""
