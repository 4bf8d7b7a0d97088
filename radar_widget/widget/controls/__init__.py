"""The inputs: each turns a gesture into a change of the state."""
