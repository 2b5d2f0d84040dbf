"""The parts that views are made of. None of them reads text as markup."""
