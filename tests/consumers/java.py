"""Finds Java 25 and gets the consumers' jars. `make test-consumers` runs this file first."""

import os
import re
import shutil
import subprocess
import sys
from functools import cache
from pathlib import Path

HERE = Path(__file__).resolve().parent
_BUILD = HERE.parents[1] / "build"
JARS = _BUILD / "consumers"
NO_JAVA = (
    "These tests need a JDK of Java 25 or later. Install one (Debian 13: apt install "
    "openjdk-25-jdk-headless; macOS: brew install openjdk; conda-forge: openjdk=25), or set "
    "JAVA_HOME to its folder."
)
NO_MAVEN = (
    "These tests need Maven to get the planner and the validator. Install it (Debian: apt install "
    "maven; macOS: brew install maven)."
)
_USUAL_HOMES = (
    "usr/lib/jvm/*",
    "Library/Java/JavaVirtualMachines/*/Contents/Home",
    "opt/homebrew/opt/openjdk*",
)


@cache
def find_java():
    """The `java` program of a JDK of version 25 or later, or None if there is none."""
    homes = [os.environ.get("JAVA_HOME"), _BUILD / "jdk"]
    homes += [home for pattern in _USUAL_HOMES for home in sorted(Path("/").glob(pattern))]
    for folder in [*(Path(home) / "bin" for home in homes if home), None]:
        if compiler := shutil.which("javac", path=folder):
            said = subprocess.run([compiler, "-version"], capture_output=True, text=True).stdout
            if (version := re.match(r"javac (\d+)", said)) and int(version[1]) >= 25:
                return shutil.which("java", path=Path(compiler).parent)
    return None


def get_jars():
    """Copy the jars of pom.xml to build/consumers, unless those versions are there already."""
    pom, stamp = HERE / "pom.xml", JARS / "pom.xml"
    if stamp.is_file() and stamp.read_bytes() == pom.read_bytes():
        return
    if not (maven := shutil.which("mvn")):
        sys.exit(NO_MAVEN)
    shutil.rmtree(JARS, ignore_errors=True)
    if subprocess.run([maven, "--quiet", "--batch-mode", "-f", pom, f"-Djars={JARS}"]).returncode:
        sys.exit("Maven could not get the jars. Its own message above gives the cause.")
    shutil.copyfile(pom, stamp)


if __name__ == "__main__":
    if not find_java():
        sys.exit(NO_JAVA)
    if "--java-only" not in sys.argv:
        get_jars()
