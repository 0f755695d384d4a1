"""The widths of pads."""
