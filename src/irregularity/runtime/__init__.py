"""What every layer needs from the machine: cores, memory, threads and progress."""
