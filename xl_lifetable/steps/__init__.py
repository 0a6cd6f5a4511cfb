"""The steps from counts to a table. `methods/chain.py` runs them in order."""
