"""What the kernels stand on: their arguments, machine instructions and threads."""
