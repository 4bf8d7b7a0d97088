"""The numbers behind the checks: statistics and p-values, with no words."""
