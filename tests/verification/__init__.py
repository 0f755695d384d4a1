"""The solver against closed forms and reference cases. ``make verify`` tabulates the errors."""
