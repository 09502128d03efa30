"""What the package raises."""


class CommandError(RuntimeError):
    """The command failed."""


class InputError(CommandError, ValueError):
    """The data or the options were refused."""


class CommandNotFoundError(CommandError):
    """The command is missing, or too old."""


class PageCusumWarning(UserWarning):
    """A diagnostic, or a notice of something that the command assumed."""
