"""The model to a NeTEx EPIP feed, and the validation of one."""
