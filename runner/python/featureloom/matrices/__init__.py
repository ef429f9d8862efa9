"""Model matrices: columns that are fitted once, and then applied to any rows."""
