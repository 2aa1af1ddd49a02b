"""Tools for people who choose, change or write a style."""
