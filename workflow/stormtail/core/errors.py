"""The one exception that users are meant to read."""


class InputError(ValueError):
    """Bad input or settings. The message names the file, the place and the cure."""
