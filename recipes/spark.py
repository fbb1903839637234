"""Search text files on a Spark cluster whose machines do not have sgrep.

    [BLOCK=BYTES] spark-submit recipes/spark.py INPUT OUTPUT SGREP_ARGUMENT...

INPUT is a file, folder or glob that every machine can see, or a URL, which needs fsspec on every machine. The sgrep on
the driver's PATH is shipped to the executors, so it must be able to run there.

The executors read the files themselves, since Hadoop's readers pass over names that start with _, and mend bytes that
are not UTF-8.
"""

import glob
import os
import re
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from contextlib import AbstractContextManager, suppress
from functools import partial
from typing import BinaryIO, NamedTuple, cast

from pyspark import SparkFiles
from pyspark.sql import SparkSession

BLOCK_SIZE = int(os.environ.get("BLOCK", 128 << 20))
PIECE_SIZE = 1 << 20

# How compressed text, UTF-16 and UTF-32 begin. None of them can be cut at line feeds.
UNCUTTABLE = re.compile(
    rb"\x1f\x8b|\x28\xb5\x2f\xfd|[\x50-\x5f]\x2a\x4d\x18|\xfd7zX|\]\0\0|BZh|\x04\x22\x4d\x18|\x02\x21\x4c\x18|\xff\xfe|(\0\0)?\xfe\xff"
)


class Block(NamedTuple):
    """The lines of a file that begin from `start` up to `end`."""

    name: str
    location: str
    start: int
    end: int


def open_file(location: str) -> AbstractContextManager[BinaryIO]:
    if "://" not in location:
        return open(location, "rb")
    import fsspec  # type: ignore[import-untyped]

    return cast(AbstractContextManager[BinaryIO], fsspec.open(location))


def list_files(source: str) -> list[tuple[str, str, int]]:
    """The name, location and size of each file that a plain run would search, in the order of their paths."""
    if "://" in source:
        import fsspec

        system, root = fsspec.url_to_fs(source)
        found = (system.find(path, detail=True) for path in system.expand_path(root))
        sizes = {system.unstrip_protocol(path): facts["size"] for files in found for path, facts in files.items()}
        return [(url, url, sizes[url]) for url in sorted(sizes)]
    roots = [source] if os.path.exists(source) else sorted(glob.glob(source)) or [source]
    listing = subprocess.check_output(["sgrep", "--files", "--sort=path", "--null", "--allow-no-match", "--", *roots])
    names = map(os.fsdecode, listing.split(b"\0")[:-1])
    return [(name, os.path.abspath(name), os.path.getsize(name)) for name in names]


def read(block: Block) -> Iterator[bytes]:
    with open_file(block.location) as file:
        if UNCUTTABLE.match(file.read(4)):
            file.seek(0)
            if block.start == 0:
                yield from iter(partial(file.read, PIECE_SIZE), b"")
            return
        # A line belongs to the block in which it begins.
        file.seek(max(block.start - 1, 0))
        if block.start > 0:
            file.readline()
        while (left := block.end - file.tell()) > 0 and (piece := file.read(min(left, PIECE_SIZE))):
            yield piece if piece.endswith(b"\n") else piece + file.readline()


def search(arguments: list[str], block: Block) -> Iterator[tuple[bytes]]:
    """Pipe one block through sgrep. An error fails the task; a block without a match does not."""
    command = [SparkFiles.get("sgrep"), "--threads=1", "--allow-no-match", f"--label={block.name}", *arguments]
    # Results go to a file, so that neither process can block on a full pipe.
    with tempfile.TemporaryFile() as results:
        process = subprocess.Popen(command, stdin=subprocess.PIPE, stdout=results)
        assert process.stdin is not None
        # If sgrep stops reading early, its exit status says why.
        with suppress(BrokenPipeError), process.stdin as pipe:
            pipe.writelines(read(block))
        if process.wait() != 0:
            raise subprocess.CalledProcessError(process.returncode, command)
        results.seek(0)
        yield from ((line.removesuffix(b"\n"),) for line in results)


def main() -> None:
    if len(sys.argv) < 4:
        sys.exit(__doc__)
    source, destination, *arguments = sys.argv[1:]
    binary = shutil.which("sgrep") or sys.exit("sgrep is not on the PATH")
    files = list_files(source)
    if [name for name, _, _ in files] != [source]:
        arguments = ["--with-filename", *arguments]
    blocks = [Block(name, location, start, start + BLOCK_SIZE) for name, location, size in files for start in range(0, size, BLOCK_SIZE)]
    with SparkSession.builder.appName("sgrep").getOrCreate() as spark:
        spark.sparkContext.addFile(binary)
        lines = spark.sparkContext.parallelize(blocks, max(len(blocks), 1)).flatMap(partial(search, arguments))
        # A cast keeps the bytes as they are, where saveAsTextFile would decode them.
        spark.createDataFrame(lines, "line binary").selectExpr("cast(line as string)").write.text(destination)


if __name__ == "__main__":
    main()
