"""The windows. What they show and do lives in the other packages."""
