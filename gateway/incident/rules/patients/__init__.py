"""Reports of patients, and their corrections."""
