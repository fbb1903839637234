"""Approximate search: finds a pattern in a text that has typos, gaps or other small differences.

>>> import sgrep
>>> found = sgrep.compile("receive", edits=2).search("we recieve it")
>>> found.span(), found.cost, found[0]
((3, 10), 2, 'recieve')
"""

from ._sgrep import Match, Matcher, PatternError, compile

__all__ = ["Match", "Matcher", "PatternError", "compile"]
