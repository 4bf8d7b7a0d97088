"""The two ways in, and the editor that describes a table or a new study."""
