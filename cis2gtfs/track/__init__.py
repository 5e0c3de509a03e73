"""A rail network, and the way of trains over it."""
