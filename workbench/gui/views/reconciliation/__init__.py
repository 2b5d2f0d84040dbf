"""The Reconciliation tab: closed months against their plans, the baselines and the model."""
