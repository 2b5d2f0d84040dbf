"""The Changes view: the account of an edit or an offer, and a month being laid out."""
