"""The recovery method, which seeks the plan that sells the most coal, and its bound."""
