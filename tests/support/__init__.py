"""Made-up messages, independent readers of the feeds, and a local portal."""
