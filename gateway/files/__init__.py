"""Reading the files that people write and save, and saying what to mend in them."""
