"""The job being edited: a site file's keys, some of them tied to map layers."""
