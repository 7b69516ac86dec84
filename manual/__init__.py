"""Draws the manual's figures, and builds its site."""
