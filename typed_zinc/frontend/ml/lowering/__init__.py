"""From checked syntax to the core's terms."""
