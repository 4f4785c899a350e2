"""Who is told what, and what happens until they answer."""
