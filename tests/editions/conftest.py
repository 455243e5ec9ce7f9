from racket.conftest import command

__all__ = ["command"]
