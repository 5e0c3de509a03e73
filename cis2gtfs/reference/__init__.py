"""Station registers, code lists and the tables in mappings/."""
