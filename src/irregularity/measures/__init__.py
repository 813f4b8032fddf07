"""The measures: each checks its input, has the kernels count, and labels the result."""
