"""Where the package meets the operating system: files, and how a process ends."""
