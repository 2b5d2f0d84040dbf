"""Month end: what really happened in a period, and planning on from it."""
