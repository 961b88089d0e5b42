"""Speed and memory, each beside a peer in the same run. Every topic's module has a `run`."""
