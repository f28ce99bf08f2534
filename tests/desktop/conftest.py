"""The fixtures are those of the black-box tests."""

from blackbox.conftest import *  # noqa: F401, F403
