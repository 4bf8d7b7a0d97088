"""Spelling words and options so that they can be pasted into a shell."""

import shlex


def shell_word(text: str) -> str:
    """Quote a word, in double quotes where that is safe: Windows knows no others."""
    safe = shlex.quote(text)
    return safe if safe == text or set(text) & set('"$`\\!') else f'"{text}"'


def shell_option(name: str, value: str) -> str:
    """Return ``--name value``, with "=" if the value would be taken for an option."""
    return f"--{name}{'=' if value.startswith('-') else ' '}{shell_word(value)}"
