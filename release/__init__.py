"""Builds what is published: wheels, the sdist, and archives of the command line."""
