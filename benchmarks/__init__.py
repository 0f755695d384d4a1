"""Speed, memory and accuracy, measured beside iConsol: ``python -m benchmarks``. See docs/reference/performance.md."""
