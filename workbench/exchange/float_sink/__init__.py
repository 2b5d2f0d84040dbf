"""Reading float-sink tables, as laboratories write them."""
