import doctest
import json
import random
import subprocess
import sys
import sysconfig
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest
import regex
import sgrep

COMMAND = Path(sysconfig.get_path("scripts")) / "sgrep"
PROJECT = Path(__file__).parents[2]


def spans(matcher, text):
    return [(found.span(), found.cost, found.pattern) for found in matcher.finditer(text)]


def random_text(chance, letters, longest):
    return "".join(chance.choices(letters, k=chance.randint(0, longest)))


@pytest.mark.parametrize("page", ["README.md", "docs/library.md"])
def test_the_manual(page):
    examples = "\n".join(regex.findall(r"(?s)```pycon\n(.*?)```", (PROJECT / page).read_text(encoding="utf-8")))
    result = doctest.DocTestRunner().run(doctest.DocTestParser().get_doctest(examples, {}, page, page, 0))
    assert result.attempted > 0 and result.failed == 0


def test_the_docstring():
    assert doctest.testmod(sgrep) == (0, 3)


def test_offsets_count_characters_in_a_str_and_bytes_in_bytes():
    matcher, text = sgrep.compile("naïve", edits=1), "🦀 é naive, naïve"
    assert spans(matcher, text) == [((4, 9), 1, 0), ((11, 16), 0, 0)]
    assert [found[0] for found in matcher.finditer(text.encode())] == [b"naive", "naïve".encode()]
    assert matcher.search(text.encode()).span() == (15, 21)
    assert matcher.search("\udc80\ud800 naïve").span() == (3, 8)
    assert not sgrep.compile(r"\?").is_match("a\udc80b")
    assert matcher.search("nothing") is None and not matcher.is_match(b"")


def test_groups():
    found = sgrep.compile([r"zzzz", r"(?<key>\w+)=(x)?(?<value>\d+) ms"], edits=1).search("é: größe=12 m")
    assert (found.pattern, found.cost, found.string) == (1, 1, "é: größe=12 m")
    assert found.groups() == ("größe", None, "12")
    assert found.groupdict() == {"key": "größe", "value": "12"}
    assert (found.span("value"), found.span(2), found.start(1), found.end()) == ((9, 11), (-1, -1), 3, 13)
    assert repr(found) == "<sgrep.Match span=(3, 13), match='größe=12 m', cost=1, pattern=1>"
    for group in (4, -1, "other"):
        with pytest.raises(IndexError):
            found[group]


@pytest.mark.parametrize(
    ("pattern", "options", "text"),
    [
        ("receive", {"mismatches": 2}, "we recieve it"),
        ("receive", {"edits": "30%", "min_cost": 1}, "receive recive"),
        ("ace", {"edits": 4, "costs": {"ins": 2}}, "abcde"),
        ("abcd", {"swaps": True}, "badc"),
        ("abcd", {"rotations": True, "overlapping": True}, "cdabc"),
        ("abc", {"alpha": 1}, "a-b-c"),
        ("a.b", {"fixed_strings": True, "ignore_case": True}, "axb A.B"),
        ("a|ab", {"extended_regexp": True, "smart_case": True}, "AB"),
        (r"\(a\)\1+", {"basic_regexp": True}, "aa+"),
        ("GRN", {"iupac": True}, "ttgatc"),
        ("cat", {"word_regexp": True, "edits": 1}, "concat cut"),
        ("max", {"subword": True}, "maxim maxValue"),
        ("two", {"line_regexp": True}, "twos\r\ntwo\r\n"),
        (r"(a)?b\1", {"unset_backrefs": "empty"}, "b"),
        ("Jose", {"fold": True}, "José"),
        ("appointment of", {"prose": True}, "ap-\n pointment\nof"),
        ("maxcolumns", {"ignore_chars": "_-"}, "max_columns"),
        ("modern", {"alike": "rn=m"}, "rnodern"),
    ],
)
def test_each_option_gives_what_the_installed_command_shows(pattern, options, text):
    def flag(name, value):
        value = ",".join(f"{kind}={price}" for kind, price in value.items()) if name == "costs" else value
        return "--" + name.replace("_", "-") + ("" if value is True else f"={value}")

    command = [COMMAND, "--multiline", "--json", *(flag(*option) for option in options.items()), pattern]
    messages = map(json.loads, subprocess.run(command, input=text.encode(), capture_output=True, check=True).stdout.splitlines())
    shown = [
        ((data["absolute_offset"] + span["start"], data["absolute_offset"] + span["end"]), span["cost"], span["pattern"])
        for data in (message["data"] for message in messages if message["type"] == "match")
        for span in data["submatches"]
    ]
    assert shown and spans(sgrep.compile(pattern, **options), text.encode()) == shown


def test_parts_select_what_the_regex_module_does():
    chance, matched = random.Random(1), 0
    for _ in range(300):
        word = "".join(chance.choices("abé", k=chance.randint(3, 6)))
        pattern = f"c(?:{word}){{{chance.choice('es')}<={chance.randint(0, 2)}}}c"
        matcher = sgrep.compile(pattern)
        for text in ("c" + random_text(chance, "abé", 7) + "c" for _ in range(10)):
            assert matcher.is_match(text) == bool(regex.search(pattern, text)), (pattern, text)
            matched += matcher.is_match(text)
    assert matched > 100


def test_top_is_the_cheapest_searches_in_order():
    chance = random.Random(2)
    for _ in range(100):
        pattern, count = "".join(chance.choices("abcж", k=chance.randint(2, 9))), chance.randint(0, 12)
        strings, budget = [random_text(chance, "abcж ", 12) for _ in range(20)], chance.choice([None, 1, 3])
        widest = sgrep.compile(pattern, edits=len(pattern) - 1 if budget is None else budget)
        expected = sorted((found.cost, index, found.span()) for index, text in enumerate(strings) if (found := widest.search(text)))
        top = sgrep.compile(pattern, edits=budget).top(iter(strings), count)
        assert [(found.cost, index, found.span()) for index, found in top] == expected[:count]


def test_a_bad_pattern_says_where():
    with pytest.raises(sgrep.PatternError, match="never closed.*fixed_strings") as raised:
        sgrep.compile(["good", "éé(x"])
    assert isinstance(raised.value, ValueError) and (raised.value.pattern, raised.value.span) == (1, (2, 3))


@pytest.mark.parametrize(
    ("error", "message", "call"),
    [
        (TypeError, "unexpected keyword argument 'edit'", lambda: sgrep.compile("a", edit=1)),
        (TypeError, "whole number", lambda: sgrep.compile("a", edits=1.5)),
        (TypeError, "str or bytes, not int", lambda: sgrep.compile(["a", 1])),
        (TypeError, "str or bytes, not NoneType", lambda: sgrep.compile("a").top(["a", None], 1)),
        (TypeError, "`alike` takes a str", lambda: sgrep.compile("a", alike=3)),
        (TypeError, "`costs` takes a dict", lambda: sgrep.compile("a", edits=1, costs="ins=1")),
        (TypeError, "splitlines", lambda: sgrep.compile("a").top("a text", 1)),
        (ValueError, "whole number", lambda: sgrep.compile("a", edits=-1)),
        (ValueError, "10%", lambda: sgrep.compile("a", edits="two")),
        (ValueError, "0 to 100", lambda: sgrep.compile("a", edits="101%")),
        (ValueError, "exclude each other", lambda: sgrep.compile("a", edits=1, mismatches=1)),
        (ValueError, "no kind of error", lambda: sgrep.compile("a", edits=1, costs={"insert": 1})),
        (ValueError, "add that budget", lambda: sgrep.compile("a", costs={"ins": 1})),
        (ValueError, "UTF-8", lambda: sgrep.compile(b"\xff")),
        (ValueError, "nesting", lambda: sgrep.compile("(" * 100_000)),
        (ValueError, "negative", lambda: sgrep.compile("a").top(["a"], -1)),
    ],
)
def test_bad_arguments(error, message, call):
    with pytest.raises(error, match=message):
        call()


def test_threads_share_a_matcher():
    matcher, text = sgrep.compile("receive", edits=2), "we recieve it, é\n" * 5000
    with ThreadPoolExecutor(4) as pool:
        assert set(pool.map(lambda _: len(spans(matcher, text)), range(16))) == {5000}


def test_another_thread_runs_during_a_long_search():
    """With so long a switch interval, the other thread can run only when this one lets go of the lock."""
    matcher, text, gate, ran = sgrep.compile(r"(\w+) \1x", edits=1), "to be or not " * 20_000, threading.Event(), []
    other, interval = threading.Thread(target=lambda: (gate.wait(), ran.append(True))), sys.getswitchinterval()
    other.start()
    sys.setswitchinterval(1000)
    try:
        gate.set()
        # On a busy machine, the other thread may wait out many searches for a core.
        deadline = time.monotonic() + 60
        while not ran and time.monotonic() < deadline:
            matcher.is_match(text)
        assert ran
    finally:
        sys.setswitchinterval(interval)
        other.join()
