"""Readers of users' files. Each lists a file's channels, and loads one when asked."""
