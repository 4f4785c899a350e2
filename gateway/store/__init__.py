"""Storage. A query is a plain function of a connection, and a `Database` runs it."""
