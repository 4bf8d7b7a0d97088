"""From evidence to findings: in which columns a defect lies, and how large it is."""
