"""The Washing tab."""
