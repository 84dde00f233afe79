"""Checks of how far the results depend on the choices made, and of how well they predict."""
