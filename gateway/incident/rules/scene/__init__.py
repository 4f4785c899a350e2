"""The incident as a whole, from its declaration to its all clear."""
