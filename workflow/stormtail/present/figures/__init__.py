"""The figures, one module each, and the tools that they share. They compute no statistics."""
