"""Reading files, and finding or downloading the public recordings."""
