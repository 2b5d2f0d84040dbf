"""What is reported of a month: ACTUALS.toml, and the tables, outlines and surveys that it names."""
