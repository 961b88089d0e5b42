"""The harness that runs real R, and the inputs of the fixture tables. Not part of the package."""
