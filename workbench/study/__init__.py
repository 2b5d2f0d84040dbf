"""One mine with its model and plans, and the steps that lead from one to the next."""
