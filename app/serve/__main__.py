"""`python -m mlclique.app.serve`: the service, set up by the environment."""

import sys

from mlclique.errors import SetupError
from mlclique.settings import Settings

from . import serve

if __name__ == "__main__":
    try:
        serve(Settings.load())
    except SetupError as error:
        sys.exit(str(error))
