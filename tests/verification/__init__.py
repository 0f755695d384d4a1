"""The solver against closed forms, reference cases and finer meshes. ``make verify`` tabulates the errors."""
