"""Forms for the settings, generated from the titles and types of their sections."""
