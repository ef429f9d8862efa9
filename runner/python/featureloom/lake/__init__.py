"""Tables that are more than their files: Delta, Iceberg, a catalog's and a database's."""
