"""Drawing vertical sections."""
