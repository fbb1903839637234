"""Search text files on a Spark cluster whose machines do not have sgrep.

    spark-submit recipes/spark.py INPUT OUTPUT SGREP_ARGUMENT...

The sgrep on the driver's PATH is shipped to the executors, so it must be able to run there.
"""

import shutil
import subprocess
import sys
import tempfile
from collections.abc import Iterable, Iterator
from contextlib import suppress
from functools import partial

from pyspark import SparkConf, SparkContext, SparkFiles


def search(arguments: list[str], lines: Iterable[str]) -> Iterator[str]:
    """Pipe one partition through sgrep. An error fails the task; a partition without a match does not."""
    command = [SparkFiles.get("sgrep"), "--threads=1", "--allow-no-match", *arguments]
    # Results go to a file, so that neither process can block on a full pipe.
    with tempfile.TemporaryFile("w+", encoding="utf-8", newline="\n") as results:
        process = subprocess.Popen(command, stdin=subprocess.PIPE, stdout=results)
        assert process.stdin is not None
        # If sgrep stops reading early, its exit status says why.
        with suppress(BrokenPipeError), process.stdin as pipe:
            pipe.writelines(f"{line}\n".encode() for line in lines)
        if process.wait() != 0:
            raise subprocess.CalledProcessError(process.returncode, command)
        results.seek(0)
        yield from (line.removesuffix("\n") for line in results)


def main() -> None:
    if len(sys.argv) < 4:
        sys.exit(__doc__)
    source, destination, *arguments = sys.argv[1:]
    binary = shutil.which("sgrep") or sys.exit("sgrep is not on the PATH")
    # By default Hadoop also ends a line at a CR, and drops it.
    settings = SparkConf().setAppName("sgrep").set("spark.hadoop.textinputformat.record.delimiter", "\n")
    with SparkContext(conf=settings) as spark:
        spark.addFile(binary)
        spark.textFile(source).mapPartitions(partial(search, arguments)).saveAsTextFile(destination)


if __name__ == "__main__":
    main()
