"""The error that Inroad raises for bad input."""


class InputError(ValueError):
    """A model, file or option that cannot be used. The message names the cause and the place."""
