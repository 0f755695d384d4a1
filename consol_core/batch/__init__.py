"""Many jobs in one command: several site files, and the scenarios of each."""
