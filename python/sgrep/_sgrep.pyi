from collections.abc import Iterable, Iterator, Mapping
from types import GenericAlias
from typing import AnyStr, Generic, Literal, TypedDict, final, type_check_only

from typing_extensions import Unpack

__all__ = ["Match", "Matcher", "PatternError", "compile"]

@type_check_only
class _Options(TypedDict, total=False):
    edits: int | str | None
    mismatches: int | str | None
    costs: Mapping[Literal["ins", "del", "sub", "swap"], int] | None
    swaps: bool
    rotations: bool
    alpha: int | None
    overlapping: bool
    min_cost: int | None
    fixed_strings: bool
    extended_regexp: bool
    basic_regexp: bool
    iupac: bool
    ignore_case: bool
    smart_case: bool
    word_regexp: bool
    subword: bool
    line_regexp: bool
    unset_backrefs: Literal["fail", "empty"]
    fold: bool
    prose: bool
    ignore_chars: str | None
    alike: str | None

def compile(patterns: str | bytes | Iterable[str | bytes], **options: Unpack[_Options]) -> Matcher: ...

class PatternError(ValueError):
    pattern: int
    span: tuple[int, int]

@final
class Matcher:
    def is_match(self, text: str | bytes) -> bool: ...
    def search(self, text: AnyStr) -> Match[AnyStr] | None: ...
    def finditer(self, text: AnyStr) -> Iterator[Match[AnyStr]]: ...
    def top(self, strings: Iterable[AnyStr], count: int) -> list[tuple[int, Match[AnyStr]]]: ...

@final
class Match(Generic[AnyStr]):
    @property
    def cost(self) -> int: ...
    @property
    def pattern(self) -> int: ...
    @property
    def string(self) -> AnyStr: ...
    def span(self, group: int | str = 0) -> tuple[int, int]: ...
    def start(self, group: int | str = 0) -> int: ...
    def end(self, group: int | str = 0) -> int: ...
    def group(self, group: int | str = 0) -> AnyStr | None: ...
    def groups(self) -> tuple[AnyStr | None, ...]: ...
    def groupdict(self) -> dict[str, AnyStr | None]: ...
    def __getitem__(self, group: int | str, /) -> AnyStr | None: ...
    @classmethod
    def __class_getitem__(cls, key: object) -> GenericAlias: ...
