import pytest

from reference.embedding import RUnavailableError
from reference.harness import Harness


@pytest.fixture(scope="session")
def r_with():
    """Real R with these packages; without them the test is skipped, and says what to install."""

    def harness(*packages):
        try:
            found = Harness()
            found.require(*packages)
        except RUnavailableError as reason:
            pytest.skip(str(reason))
        return found

    return harness
