"""Containers and XML to typed messages."""
