"""What the widget shows and computes. Nothing here knows a widget library."""
