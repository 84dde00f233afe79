"""Figures and the report. They compute no statistics."""
