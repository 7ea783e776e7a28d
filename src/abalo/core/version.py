"""The version of the package, and of the files that it reads and writes."""

VERSION = "0.1.0"
FORMAT = 1
