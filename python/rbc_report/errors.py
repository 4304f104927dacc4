"""Faults that end the command with a message, and the exit statuses of the other commands."""


class ReportError(Exception):
    status = 1


class InputError(ReportError):
    """A bad command line."""
    status = 2


class FileError(ReportError):
    """A file that cannot be read or written."""
    status = 4
